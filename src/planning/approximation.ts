import { magnitudeOf, type Range } from '../model/interval.js';
import type { Merged, OperatorStrategy } from '../engines/operator-strategy.js';

/** The grid takes one of this many steps per doubling, so that it holds still as the range settles. */
const STEPS_PER_DOUBLING = 4;

/** The distance of the grid's points: at most the fraction of the range, and 0 for an empty one. */
export function gridStep(fraction: number, { min, max }: Range): number {
  const doublings = Math.floor(STEPS_PER_DOUBLING * Math.log2(fraction * (max - min)));
  return 2 ** (doublings / STEPS_PER_DOUBLING);
}

/**
 * Merges near leaves, as APRICODD does, by rounding them to a grid. Rounding is monotone, so the
 * backups settle; merging each cluster at its middle leaves them swinging, with worse bounds.
 */
export function roundToGrid<V>(strategy: OperatorStrategy<V>, exact: V, step: number): Merged<V> {
  const value = strategy.combine(exact, exact, (entry) => Math.round(entry / step) * step);
  return { value, error: magnitudeOf(strategy.distance(value, exact)) };
}
