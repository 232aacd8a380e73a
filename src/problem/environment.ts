import type { State, Variable } from '../model/variable.js';

export interface StepResult<S extends State = State> {
  readonly state: S;
  readonly reward: number;
  /** The process has ended: nothing follows this state. */
  readonly terminated: boolean;
  /** The episode was cut short, though the process could have gone on. */
  readonly truncated: boolean;
}

/** Something to act in, in the manner of Gymnasium. Each method may be asynchronous. */
export interface Environment<S extends State = State, A extends string = string> {
  /** Starts an episode. With a seed it starts the random numbers anew; without, they go on. */
  reset(seed?: number): S | Promise<S>;
  step(action: A): StepResult<S> | Promise<StepResult<S>>;
  /** In the present state. Without it, every action is always allowed. */
  allowedActions?(): readonly A[] | Promise<readonly A[]>;
}

/** What an agent knows before it acts. */
export interface Spaces<A extends string = string> {
  readonly variables: readonly Variable[];
  readonly actions: readonly A[];
}

/** One step that was taken. */
export interface Transition<S extends State = State, A extends string = string> {
  readonly state: S;
  readonly action: A;
  readonly reward: number;
  readonly next: S;
  readonly terminated?: boolean;
  /** The actions that were allowed in `state`, if that is known. */
  readonly allowed?: readonly A[];
}

/** A transition and its place in a run. Episodes and their steps count from 1. */
export interface SimulatedStep<
  S extends State = State,
  A extends string = string,
> extends Transition<S, A> {
  readonly episode: number;
  readonly step: number;
  readonly terminated: boolean;
  readonly truncated: boolean;
}
