import { FmdpError } from '../support/errors.js';
import type { State } from '../model/variable.js';
import type { Engine } from './options.js';
import type { Policy } from '../policy/policy.js';

/** `precision`: the epsilon asked for is beyond floating point for this model. */
export type StopReason =
  'time-limit' | 'memory-limit' | 'max-iterations' | 'interrupted' | 'precision';

export interface StartSummary<S extends State = State, A extends string = string> {
  /** The expected value over the initial distribution. */
  readonly value: number;
  /** The actions that are optimal in every state that the model can start in. */
  readonly actions: A[];
  /** Present if there is only one such state. */
  readonly state?: S;
}

export interface PlanResult<S extends State = State, A extends string = string> {
  readonly policy: Policy<S, A>;
  /** What ran in the end. */
  readonly engine: Exclude<Engine, 'auto'>;
  /** Why that engine ran, as a sentence for people. */
  readonly engineReason: string;
  readonly converged: boolean;
  /** Present if it did not converge. */
  readonly stoppedBy?: StopReason;
  /** Backups completed. With a horizon, these are the steps that were solved. */
  readonly iterations: number;
  /** A proven bound on the error of every value; null with discount 1 and no horizon. */
  readonly errorBound: number | null;
  /** A proven bound on how much less than the optimum the policy earns; null likewise. */
  readonly lossBound: number | null;
  /** All work after parsing. */
  readonly seconds: number;
  readonly plannedStates: number;
  /** The nodes of the value function's graph, or the entries of its table. */
  readonly nodes: number;
  /** Present if the model has an initial state or distribution. */
  readonly initial?: StartSummary<S, A>;
}

/** A limit was reached before there was anything to report. */
export class StoppedError extends FmdpError {
  override name = 'StoppedError';

  constructor(readonly stoppedBy: StopReason) {
    const limit = `The ${stoppedBy.replace('-', ' ')} was reached`;
    super(`${stoppedBy === 'interrupted' ? 'Interrupted' : limit} before there was an answer.`);
  }
}
