import jStat from 'jstat';
import { COUNT, SUM, type Tally, TOTAL } from './tally.js';

export const SPLIT_TESTS = ['g', 'chi-squared', 'least-squares'] as const;
export type SplitTest = (typeof SPLIT_TESTS)[number];

/** A statistic that is chi-squared if the groups have the same outcomes. No freedom, no split. */
interface Evidence {
  readonly statistic: number;
  readonly freedom: number;
  /** Whether each group has a single class. */
  readonly isPerfect?: boolean;
}

/** A variance this small beside the one before the split is rounding. */
const EXPLAINED = 1e-9;

/** Compares the groups of examples in the rows from `start` up to `end`. */
export function compareRows(test: SplitTest, tally: Tally, start: number, end: number): Evidence {
  if (test !== 'least-squares') {
    return compareCounts(
      test,
      [...tally.layers.values()].map((layer) => layer.subarray(start, end)),
    );
  }
  const [counts, sums] = [COUNT, SUM].map((layer) => tally.layers.get(layer)!);
  return compareMeans(counts.subarray(start, end), sums.subarray(start, end), spreadOf(tally));
}

/** For each of those rows, compares its examples with those of the others. */
export function compareRowWithRest(
  test: SplitTest,
  tally: Tally,
  start: number,
  end: number,
): Evidence[] {
  const keys = test === 'least-squares' ? [COUNT, SUM] : [...tally.layers.keys()];
  const layers = keys.map((key) => tally.layers.get(key)!.subarray(start, end));
  const totals = layers.map((layer) => layer.reduce((sum, entry) => sum + entry, 0));
  return Array.from({ length: end - start }, (_, row) => {
    const table = layers.map((layer, at) => [layer[row], totals[at] - layer[row]]);
    return test === 'least-squares'
      ? compareMeans(table[0], table[1], spreadOf(tally))
      : compareCounts(test, table);
  });
}

/** Compares all the examples of one tally with those of another. */
export function compareTallies(test: SplitTest, a: Tally, b: Tally): Evidence {
  const totals = (key: number): number[] =>
    [a, b].map(({ layers }) => layers.get(key)?.[TOTAL] ?? 0);
  if (test !== 'least-squares') {
    return compareCounts(test, [...new Set([...a.layers.keys(), ...b.layers.keys()])].map(totals));
  }
  const sums = totals(SUM);
  const spread = a.squares + b.squares - (sums[0] + sums[1]) ** 2 / (a.count + b.count);
  return compareMeans(totals(COUNT), sums, spread);
}

/** About −2 · log p, by Chernoff's bound. It ranks splits whose p is too small for a double. */
export function strengthOf({ statistic, freedom }: Evidence): number {
  const ratio = statistic / freedom;
  // Below its mean a statistic shows nothing, but a greater one is still the better bet.
  return ratio > 1 ? freedom * (ratio - 1 - Math.log(ratio)) : ratio - 1;
}

const criticalValues = new Map<string, number>();

export function isSignificant({ statistic, freedom }: Evidence, level: number): boolean {
  if (freedom === 0 || level >= 1) return freedom > 0;
  const key = `${freedom} ${level}`;
  if (!criticalValues.has(key)) criticalValues.set(key, jStat.chisquare.inv(1 - level, freedom));
  return statistic > criticalValues.get(key)!;
}

/** @param table By class, then by group. */
function compareCounts(test: SplitTest, table: readonly ArrayLike<number>[]): Evidence {
  const groupSizes = new Float64Array(table[0].length);
  const classSizes = table.map((counts) => {
    let size = 0;
    for (let group = 0; group < counts.length; group++) {
      groupSizes[group] += counts[group];
      size += counts[group];
    }
    return size;
  });
  const total = classSizes.reduce((sum, size) => sum + size);
  let statistic = 0;
  let isPerfect = true;
  table.forEach((counts, outcome) => {
    for (let group = 0; group < counts.length; group++) {
      const seen = counts[group];
      const expected = (groupSizes[group] * classSizes[outcome]) / total;
      if (seen > 0 && seen < groupSizes[group]) isPerfect = false;
      if (test === 'g') statistic += seen > 0 ? 2 * seen * Math.log(seen / expected) : 0;
      else if (expected > 0) statistic += (seen - expected) ** 2 / expected;
    }
  });
  return { statistic, freedom: freedomOf(groupSizes) * freedomOf(classSizes), isPerfect };
}

/** The likelihood ratio of one mean for each group against one for all. */
function compareMeans(
  counts: ArrayLike<number>,
  sums: ArrayLike<number>,
  spread: number,
): Evidence {
  let count = 0;
  let sum = 0;
  for (let group = 0; group < counts.length; group++) {
    count += counts[group];
    sum += sums[group];
  }
  let explained = 0;
  for (let group = 0; group < counts.length; group++) {
    if (counts[group] > 0)
      explained += counts[group] * (sums[group] / counts[group] - sum / count) ** 2;
  }
  const freedom = freedomOf(counts);
  const left = spread > 0 ? Math.max(1 - explained / spread, EXPLAINED) : 1;
  return { statistic: -(count - 1 - freedom) * Math.log(left), freedom };
}

function spreadOf({ squares, layers, count }: Tally): number {
  return squares - layers.get(SUM)![TOTAL] ** 2 / count;
}

function freedomOf(sizes: ArrayLike<number>): number {
  let occupied = 0;
  for (let i = 0; i < sizes.length; i++) if (sizes[i] > 0) occupied++;
  return Math.max(occupied - 1, 0);
}
