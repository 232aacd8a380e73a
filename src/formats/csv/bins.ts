import { significant } from '../../support/numbers.js';

/** A cut may move by this share of a bin's cells, if that makes it a shorter number. */
const SLACK = 0.1;

/** Round cut points that put about as many of the sorted numbers in each bin. Ties make fewer. */
export function evenCuts(sorted: Float64Array, bins: number): number[] {
  const perBin = sorted.length / bins;
  const at = (rank: number): number => sorted[Math.min(Math.floor(rank), sorted.length - 1)];
  const aboveLeast = sorted.find((value) => value > sorted[0]);
  if (aboveLeast === undefined) return [];
  const cuts = new Set<number>();
  for (let bin = 1; bin < bins; bin++) {
    const [low, middle, high] = [-SLACK, 0, SLACK].map((shift) => at((bin + shift) * perBin));
    const cut = shortestBetween(middle, low, high);
    cuts.add(Math.max(cut, aboveLeast));
  }
  return [...cuts].sort((a, b) => a - b);
}

/** The number of cut points at or below the value. */
export function binOf(cuts: readonly number[], value: number): number {
  let [low, high] = [0, cuts.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (cuts[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** They need no quotes in a shell, and hold no comma or equals sign to confuse `--state`. */
export function binLabels(cuts: readonly number[]): string[] {
  if (cuts.length === 0) return ['any'];
  const between = cuts.slice(1).map((cut, at) => `${cuts[at]}_to_${cut}`);
  return [`below_${cuts[0]}`, ...between, `${cuts.at(-1)}_and_up`];
}

function shortestBetween(value: number, low: number, high: number): number {
  if (low <= 0 && high >= 0) return 0;
  for (let digits = 1; digits < 17; digits++) {
    const rounded = significant(value, digits);
    if (rounded >= low && rounded <= high) return rounded;
  }
  return value;
}
