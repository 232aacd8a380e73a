// Splits the outcomes of a variate into finitely many cells, within which nothing tells them apart.
import type { Range } from '../../model/interval.js';
import { Cuts, MOST_CELLS, NotFinite } from './cuts.js';
import { CONSTANT, degreesWithin, LINEAR } from './degrees.js';
import type { Term } from './terms.js';

/** No cut is looked for further out. */
const REACH = 2 ** 40;
/** A search among real numbers ends at this width. */
const PRECISION = 1e-6;

/** The terms that read a variate. */
export interface Uses {
  readonly variate: Term;
  /** These must be constant within a cell. */
  readonly terms: readonly Term[];
  /** This may be linear, since only its mean counts. */
  readonly reward: Term;
  reads(term: Term): boolean;
}

export interface Cells {
  /** One fewer than the cells, in rising order. */
  readonly cuts: readonly number[];
  /** An outcome in each cell. */
  readonly points: readonly number[];
  /** Whether the reward needs the mean of each cell. */
  readonly isRewardLinear: boolean;
}

/** Throws `NotFinite` if there are no such cells, or too many. */
export function cellsOf({ variate, terms, reward, reads }: Uses): Cells {
  const { min, max, isWhole } = variate.range!;
  const rewardWithin = (low: number, high: number): number =>
    degreesWithin(variate, { min: low, max: high, isWhole }, reads)(reward);
  const isOneCell = (low: number, high: number): boolean => {
    const degreeOf = degreesWithin(variate, { min: low, max: high, isWhole }, reads);
    return terms.every((term) => degreeOf(term) === CONSTANT) && degreeOf(reward) <= LINEAR;
  };
  const [first, last] = [Math.max(min, -REACH), Math.min(max, REACH)];
  if (isOneCell(min, max))
    return { cuts: [], points: [Math.max(min, Math.min(max, 0))], isRewardLinear: true };

  const high = furthest(last, first, isWhole, (x) => isOneCell(x, max));
  const low = furthest(first, high, isWhole, (x) => isOneCell(min, x));
  if (isWhole) {
    // Each of two cells that overlap may be one alone, while the two together are not.
    const count = Math.max(high - low, 1) + 1;
    if (count > MOST_CELLS) throw new NotFinite();
    const points = Array.from({ length: count }, (_, step) => low + step);
    return {
      cuts: points.slice(1).map((point) => point - 0.5),
      points,
      isRewardLinear: rewardWithin(min, low) + rewardWithin(high, max) > CONSTANT,
    };
  }
  // The margin keeps the outermost cuts inside.
  const margin = 4 * precisionAt(Math.max(-low, high));
  const window = { min: Math.max(min, low - margin), max: Math.min(max, high + margin) };
  return realCells({ variate, terms, reward, reads }, window);
}

function realCells({ variate, terms, reward, reads }: Uses, window: Range): Cells {
  const finder = new Cuts(variate, window, reads);
  const rewardDegree = finder.degreeOf(reward);
  if (rewardDegree > LINEAR || terms.some((term) => finder.degreeOf(term) > CONSTANT))
    throw new NotFinite();
  const cuts = finder.all;
  if (cuts.length >= MOST_CELLS) throw new NotFinite();
  const edges = [window.min, ...cuts, window.max];
  return {
    cuts,
    points: edges.slice(1).map((edge, at) => (edges[at] + edge) / 2),
    isRewardLinear: rewardDegree === LINEAR,
  };
}

/** By bisection: how far one can go from `start` towards `end`, while a condition holds. */
function furthest(
  start: number,
  end: number,
  isWhole: boolean,
  holds: (x: number) => boolean,
): number {
  if (!holds(start)) throw new NotFinite();
  if (holds(end)) return end;
  let [good, bad] = [start, end];
  while (Math.abs(bad - good) > (isWhole ? 1 : precisionAt(good))) {
    const middle = isWhole ? Math.floor((good + bad) / 2) : (good + bad) / 2;
    if (holds(middle)) good = middle;
    else bad = middle;
  }
  return good;
}

function precisionAt(x: number): number {
  return PRECISION * Math.max(1, Math.abs(x) * PRECISION);
}
