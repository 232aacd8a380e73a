import type { Workload } from '../../engines/engine.js';
import type { Range } from '../../model/interval.js';
import type { FixedPolicy } from '../../policy/fixed/fixed-policy.js';
import type { Problem } from '../../problem/problem.js';
import type { BellmanOperator } from '../bellman.js';

/** What one backup measured. */
export interface Backup {
  /** Of the new values, before they were merged, minus the old ones. */
  readonly change: Range;
  /** The largest size of a value, old or new. */
  readonly magnitude: number;
  /** δ: a bound on the floating-point error of any action's value. */
  readonly rounding: number;
  /** m: the farthest that merging moved a value. */
  readonly merging: number;
  /** The step of the grid that the values were rounded to; 0 in exact planning. */
  readonly approximation: number;
}

/** What follows from the backups so far. */
export interface Verdict {
  readonly converged: boolean;
  /** Whether more backups would be of no use. */
  readonly isFinal: boolean;
  readonly errorBound: number | null;
  readonly lossBound: number | null;
  /** Actions this near to the best count as optimal. */
  readonly tieTolerance: number;
  readonly fractionDone: number;
}

/** What one run of backups is for. */
export interface ObjectiveSetup {
  readonly problem: Problem;
  readonly isApproximate: boolean;
  /** Present if its values are sought, and not the optimal ones. */
  readonly fixedPolicy?: FixedPolicy;
  /** For a caller that gives up by itself when values do not settle. */
  readonly isUnwatched?: boolean;
}

/**
 * The seam for what is maximised. An objective owns the stages of a policy, the stopping rule with
 * its proof, and what happens between backups. One object follows one run of backups.
 */
export interface Objective {
  /** If it has a `stageCount`, backup k gives the stage for k steps left. */
  readonly workload: Workload;
  /** How far exact planning may move a value of this size to merge it with its neighbours. */
  mergeWidth(magnitude: number): number;
  /** The stopping rule. It is called once after each backup. */
  judge(backup: Backup): Verdict;
  /** What the next backup starts from, given the result of the last one and the work that it took. */
  betweenBackups<V>(bellman: BellmanOperator<V>, value: V, last: Backup, work: number): V;
  /** Whether the values of a policy are a safe place for backups to start from. */
  allowsPolicyIteration<V>(bellman: BellmanOperator<V>): boolean;
}

/** A guess, for where nothing tells how many backups there will be. */
export const USUAL_BACKUPS = 300;

/** 512 roundings: values this near, relative to the largest, are taken to differ by rounding alone. */
export const ROUNDING_WIDTH = 2 ** -44;

/** 1 + discount + discount² + …, with this many terms. */
export function geometricSum(discount: number, terms: number): number {
  return discount === 1 ? terms : (1 - discount ** terms) / (1 - discount);
}

/** How far a residual has come from its first value to its goal, on a logarithmic scale. */
export function logProgress(first: number, now: number, goal: number): number {
  const fraction = Math.log(first / now) / Math.log(first / goal);
  return fraction > 0 ? Math.min(fraction, 1) : 0;
}
