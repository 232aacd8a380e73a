import type { OperatorStrategy } from '../engines/operator-strategy.js';
import type { State } from '../model/variable.js';
import type { Policy } from '../policy/policy.js';
import type { StartSummary } from '../policy/start-summary.js';
import type { StopReason } from '../support/stop.js';
import type { PolicyEstimate } from './anytime/estimate.js';
import type { Shortfall } from './objectives/shortfall.js';

export interface PlanResult<S extends State = State, A extends string = string> {
  readonly policy: Policy<S, A>;
  /** Present if the policy is a good one that is not proven optimal. It then has no bounds on its error. */
  readonly method?: 'anytime';
  /** With that method: what the policy earns from the start. */
  readonly estimate?: PolicyEstimate;
  /** With that method: a proven bound on what any policy can earn from the start, or null. */
  readonly upperBound?: number | null;
  /** What ran in the end. */
  readonly engine: OperatorStrategy['engine'];
  /** Why that engine ran, as a sentence for people. */
  readonly engineReason: string;
  readonly converged: boolean;
  /** Present if it did not converge. */
  readonly stoppedBy?: StopReason;
  /** Present if it was stopped by `precision`: why, and what helps, for people. */
  readonly shortfall?: Shortfall;
  /** Backups completed. With a horizon, these are the steps that were solved. */
  readonly iterations: number;
  /** A proven bound on the error of every value, or gain; null if there is none, and then it has not converged. */
  readonly errorBound: number | null;
  /** A proven bound on how much less than the optimum the policy earns; null likewise. */
  readonly lossBound: number | null;
  /** All work after parsing. */
  readonly seconds: number;
  readonly plannedStates: number;
  /** How many of those are worth minus infinity, if any are. The policy does not cover them. */
  readonly minusInfinityStates?: number;
  /** What a user should know about the answer, if anything, as sentences. */
  readonly warnings?: readonly string[];
  /** The nodes of the value function's graph, or the entries of its table. */
  readonly nodes: number;
  /** Present if the model has an initial state or distribution. */
  readonly initial?: StartSummary<S, A>;
}

/** The state of a planner after a backup, or in the middle of long work. */
export interface Progress {
  /** Backups completed. */
  readonly iterations: number;
  /** The largest change of a value in the last backup; null before the first. */
  readonly residual: number | null;
  readonly errorBound: number | null;
  readonly seconds: number;
  /** An estimate from 0 to 1. */
  readonly fractionDone: number;
  /** An estimate; null while there is nothing to base one on. */
  readonly secondsLeft: number | null;
  /** Present for the method `anytime`, whose iterations are rounds: about what its best policy earns, or null. */
  readonly estimate?: number | null;
}
