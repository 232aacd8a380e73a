import type { Range } from '../../model/interval.js';

/** The relative error of one floating-point operation. */
export const ROUNDOFF = 2 ** -53;

/** What one backup measured. */
export interface Backup {
  /** Of the new values, before they were merged, minus the old ones. */
  readonly change: Range;
  /** The largest size of a value, old or new. */
  readonly magnitude: number;
  /** A bound on the floating-point error of any action's value. */
  readonly rounding: number;
  /** The farthest that merging moved a value. */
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

/** When value iteration has finished, and how right it is, for one kind of problem. */
export interface Criterion {
  /** How far exact planning may move a value of this size to merge it with its neighbours. */
  mergeWidth(magnitude: number): number;
  judge(backup: Backup): Verdict;
}

/** Values this near, relative to the largest, differ by rounding alone. */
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
