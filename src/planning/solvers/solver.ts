import type { StateFunction } from '../../policy/policy-data.js';
import type { StopReason } from '../../support/stop.js';
import type { PlanResult, Progress } from '../result.js';
import type { SolverContext } from '../solver-context.js';

/** How far a solver has come. */
export interface SolverStatus {
  /** Steps completed. */
  readonly iterations: number;
  /** Whether more steps would be of no use. */
  readonly isFinal: boolean;
  /** Why it is final without having converged, if not for want of precision. */
  readonly stoppedBy?: StopReason;
  /** Of a solver without bounds: about what its best policy earns; null before it can tell. */
  readonly estimate?: number | null;
  /** The largest change of a value in the last step; null before the first. */
  readonly residual: number | null;
  readonly errorBound: number | null;
  /** An estimate from 0 to 1. */
  readonly fractionDone: number;
}

/** The best policy so far, and what is known about it. */
export type Findings = Pick<
  PlanResult,
  | 'policy'
  | 'engine'
  | 'engineReason'
  | 'lossBound'
  | 'plannedStates'
  | 'nodes'
  | 'initial'
  | 'method'
  | 'estimate'
  | 'upperBound'
  | 'minusInfinityStates'
  | 'shortfall'
  | 'warnings'
>;

/** The seam for algorithms. `StructuredPlaner` drives one, and holds it to the user's limits. */
export interface Solver {
  readonly status: SolverStatus;
  /** The context's budget may end it by throwing; `findings` must still work then. */
  step(): void;
  findings(): Findings;
  /** The values so far, if a later plan could start from them. */
  values?(): StateFunction | undefined;
}

/** A value of the option `method`. */
export interface SolverDefinition {
  readonly name: string;
  /** Whether it can start from the option `policy`. */
  readonly takesPolicy?: boolean;
  create(context: SolverContext): Solver;
}

/** A solver's status, with the time taken and the time to come. */
export function progressOf({ status }: Solver, { budget, options }: SolverContext): Progress {
  const { iterations, residual, errorBound, estimate } = status;
  const { seconds } = budget;
  const fractionDone = status.isFinal ? 1 : status.fractionDone;
  const expected = fractionDone > 0 ? seconds / fractionDone : Infinity;
  const total = Math.min(expected, options.timeLimit ?? Infinity);
  const secondsLeft = total < Infinity ? Math.max(total - seconds, 0) : null;
  return {
    iterations,
    residual,
    errorBound,
    seconds,
    fractionDone,
    secondsLeft,
    ...(estimate !== undefined && { estimate }),
  };
}
