import {
  compareRows,
  compareRowWithRest,
  isSignificant,
  type SplitTest,
  strengthOf,
} from './split-tests.js';
import type { Tally } from './tally.js';

/** Strengths this near are a tie, so that the order of adding up cannot choose the test. */
const TIE = 1e-7;
/** One value is set against the rest if that alone gives this share of the attribute's evidence. */
const DOMINANT_SHARE = 0.5;

/** A branch for each value of an attribute; or, with `value`, one for that and one for all others. */
export interface Test {
  readonly attribute: number;
  readonly value?: number;
}

export interface Candidate extends Test {
  readonly strength: number;
}

/** Where an attribute's values are in a tally. */
interface Rows {
  readonly attribute: number;
  readonly attributeCount: number;
  readonly start: number;
  readonly size: number;
}

export function widthOf({ attribute, value }: Test, sizes: readonly number[]): number {
  return value === undefined ? sizes[attribute] : 2;
}

export function branchOf(test: Test, value: number): number {
  return test.value === undefined ? value : Number(value !== test.value);
}

export function isSameTest(a?: Test, b?: Test): boolean {
  return a?.attribute === b?.attribute && a?.value === b?.value;
}

/**
 * The best significant test of one attribute. A branch for each value scatters the examples, so
 * where one value is the exception, the others stay together.
 */
export function candidateOn(
  tally: Tally,
  { attribute, attributeCount, start, size }: Rows,
  test: SplitTest,
  level: number,
  isWholeOnly: boolean,
): Candidate | undefined {
  const whole = compareRows(test, tally, start, start + size);
  if (!isWholeOnly && size > 2 && whole.freedom > 0) {
    const singles = compareRowWithRest(test, tally, start, start + size);
    const strengths = singles.map((evidence) =>
      evidence.freedom > 0 ? strengthOf(evidence) : NaN,
    );
    const value = strongest(strengths);
    // A tie would be settled by the order in which the values appeared.
    const isAlone = value === strengths.length - 1 - strongest(strengths.toReversed());
    const isDominant =
      isAlone && singles[value].statistic > DOMINANT_SHARE * whole.statistic * (1 + TIE);
    if (isDominant && isSignificant(singles[value], level < 1 ? level / size : level)) {
      return { attribute, value, strength: strengths[value] };
    }
  }
  // Few attributes can explain an outcome wholly, so such a split needs no allowance for the others.
  return isSignificant(whole, whole.isPerfect ? level * attributeCount : level)
    ? { attribute, strength: strengthOf(whole) }
    : undefined;
}

export function bestTest(candidates: readonly (Candidate | undefined)[]): Test | undefined {
  return candidates[strongest(candidates.map((candidate) => candidate?.strength ?? NaN))];
}

/** The first of the greatest, leaving out NaN; -1 if there is none. */
export function strongest(strengths: readonly number[]): number {
  const most = strengths.reduce((best, strength) => (strength > best ? strength : best), -Infinity);
  return strengths.findIndex((strength) => strength >= most - TIE * Math.max(1, Math.abs(most)));
}
