import type { Formula } from '../../model/formula.js';
import type { Marginals } from './marginals.js';

/** What a conduct does in one step. */
export interface Turn<M> {
  /** The expectation of what its actions pay. */
  readonly reward: number;
  /** Where some of the mass is one step later. Mass on states that took no action drops out. */
  move(mass: M): M;
}

export interface Measure {
  readonly total: number;
  addTo(marginals: Marginals): void;
}

/** A way to hold masses of probability on a problem's states, each as an `M`, and to move them. */
export interface Flow<M> {
  start(): M;
  /** The mass where a condition holds, and the rest. */
  split(mass: M, condition: Formula | undefined): [M, M];
  measure(mass: M): Measure;
  stateReward(mass: M): number;
  /** There must be no mass on terminal states. */
  act(mass: M, stepsLeft: number): Turn<M>;
  /** Lets it forget all masses but these, which it gives back. */
  keep(masses: M[]): M[];
}
