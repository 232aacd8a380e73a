import type { ModelParts } from '../../model/parts.js';
import { Allowance } from '../../support/budget.js';
import type { ModelError } from '../../support/errors.js';
import { type Meter, UNMETERED } from '../../support/meter.js';
import { emptyCourse, type Frontier, searchForward } from './forward-search.js';
import { hasFewCombinations, ListedFrontier } from './listed-frontier.js';
import { SymbolicFrontier } from './symbolic-frontier.js';
import { areValidWithinRanges } from './value-ranges.js';

/** Each some tenths of a second. */
const MOST_LISTING_WORK = 5e5;
const MOST_SYMBOLIC_WORK = 3e6;

/**
 * The faults that the start can reach in so many steps. Undefined if that takes long to decide.
 * @param patient With this meter, it takes as long as it must.
 */
export function reachableFaults(
  given: ModelParts,
  horizon: number,
  patient?: Meter,
): ModelError[] | undefined {
  // Invariants have a check of their own.
  const parts = { ...given, invariants: undefined };
  if (areValidWithinRanges(parts, horizon)) return [];
  const attempt = (work: number, make: (meter: Meter) => Frontier): ModelError[] | undefined => {
    const allowance = new Allowance(patient ?? UNMETERED);
    const course = emptyCourse();
    const isWhole = allowance.attempt(work, () =>
      searchForward(parts, make(allowance), { horizon, findsAll: true }, course),
    );
    allowance.release();
    return isWhole || course.faults.length > 0 ? course.faults : undefined;
  };
  const listed = hasFewCombinations(parts)
    ? attempt(MOST_LISTING_WORK, (meter) => new ListedFrontier(parts, meter))
    : undefined;
  return (
    listed ??
    attempt(patient ? Infinity : MOST_SYMBOLIC_WORK, (meter) => new SymbolicFrontier(parts, meter))
  );
}
