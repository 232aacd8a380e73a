import type { Formula } from '../../model/formula.js';
import type { Problem } from '../../problem/problem.js';
import type { Term } from '../../problem/reward-terms.js';
import type { Marginals } from './marginals.js';

/** What a fixed policy does in one step. */
export interface PolicyStep<M> {
  /** The expectation of what its actions pay. */
  readonly reward: number;
  /** Where some of the mass is one step later. Mass on states that took no action drops out. */
  move(mass: M): M;
}

export interface Measure {
  readonly total: number;
  addTo(marginals: Marginals): void;
}

/**
 * Pushes a distribution over states forwards, one step at a time. `M` holds such a probability
 * mass, which may total less than 1.
 */
export interface Propagator<M> {
  start(): M;
  /** Where formulas read the step: takes the problem of the step that comes next. */
  enter(stage: Problem): void;
  /** The mass where a condition holds, and the rest. */
  split(mass: M, condition: Formula | undefined): [M, M];
  measure(mass: M): Measure;
  /** Of terms that read only the state. */
  expectation(mass: M, terms: readonly Term[]): number;
  /** There must be no mass on terminal states. */
  act(mass: M, stepsLeft: number): PolicyStep<M>;
  /** Frees the memory of all masses but these, and returns their new handles. */
  keep(masses: M[]): M[];
}
