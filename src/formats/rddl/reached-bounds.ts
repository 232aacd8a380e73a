import type { Range } from '../../model/interval.js';
import type { ModelParts } from '../../model/parts.js';
import type { Value } from '../../model/variable.js';
import { listedRanges, type Ranges, widenedRanges } from '../../problem/validation/value-ranges.js';
import { LIMITS } from '../../support/limits.js';
import { withRanges } from './ground-fluents.js';
import type { GroundFluent } from './grounder.js';
import { firstValueOf } from './start.js';

/** Each round lets a range grow by this factor, and by at least `LEAST_GROWTH` values. */
const GROWTH = 3;
const LEAST_GROWTH = 32;
const MOST_ROUNDS = 24;

/** By the name of a ground fluent. */
type NamedRanges = ReadonlyMap<string, Range>;

/**
 * Closes the open ranges of state fluents around the values that they can reach within the horizon.
 * Grounding needs finite ranges, so it begins with the start alone, and widens what is left behind.
 * A range stays open if it outgrows the limit.
 */
export function withReachedBounds(
  fluents: readonly GroundFluent[],
  stated: NamedRanges,
  start: ReadonlyMap<string, Value>,
  partsWithin: (ranges: NamedRanges) => ModelParts,
): NamedRanges {
  const isOpen = ({ name }: GroundFluent): boolean =>
    stated.has(name) && widthOf(stated.get(name)!) === Infinity;
  const open = fluents.filter(isOpen);
  if (open.length === 0) return stated;
  // Throws, since nothing but its own conditions bounds an action.
  withRanges(
    open.filter(({ role }) => role === 'action'),
    stated,
  );
  const byIndex = (rangeOf: (fluent: GroundFluent) => Range): Ranges =>
    new Map(open.map((fluent) => [fluent.index, rangeOf(fluent)]));
  const named = (ranges: Ranges): NamedRanges =>
    new Map([...stated, ...open.map(({ name, index }) => [name, ranges.get(index)!] as const)]);

  const first = byIndex((fluent) => {
    const { min, max } = stated.get(fluent.name)!;
    const value = Number(start.get(fluent.name) ?? firstValueOf(fluent));
    // A start outside the stated bounds is reported with the rest of the start.
    const within = Math.min(Math.max(value, min), max);
    return { min: within, max: within };
  });
  let trial = first;
  let canList = true;
  for (let round = 0; ; round++) {
    const parts = partsWithin(named(trial));
    const listed: ReturnType<typeof listedRanges> = canList
      ? listedRanges(parts, [...trial.keys()])
      : 'too-long';
    if (typeof listed !== 'string') return named(listed);
    canList = listed === 'leaves';

    const tried = trial;
    const most = byIndex(({ name, index }) => roomAround(tried.get(index)!, stated.get(name)!));
    const reached = widenedRanges(parts, first, most);
    const leaving = open.filter(({ index }) => !holds(tried.get(index)!, reached.get(index)!));
    if (leaving.length === 0) return named(reached);
    const hopeless = leaving.filter(
      ({ index }) => round === MOST_ROUNDS || widthOf(tried.get(index)!) >= LIMITS.domainSize,
    );
    trial = byIndex(({ index }) =>
      cut(hull(tried.get(index)!, reached.get(index)!), tried.get(index)!),
    );
    if (hopeless.length === 0) continue;
    return new Map([
      ...named(tried),
      ...hopeless.map(({ name }) => [name, stated.get(name)!] as const),
    ]);
  }
}

function roomAround(range: Range, stated: Range): Range {
  const more = Math.max(GROWTH * widthOf(range), LEAST_GROWTH);
  return {
    min: Math.max(range.min - more, stated.min),
    max: Math.min(range.max + more, stated.max),
  };
}

/** To the most values that a variable may have, with all of the inner range. */
function cut({ min, max }: Range, inner: Range): Range {
  const least = Math.max(min, inner.max - LIMITS.domainSize + 1);
  return { min: least, max: Math.min(max, least + LIMITS.domainSize - 1) };
}

function widthOf({ min, max }: Range): number {
  return max - min + 1;
}

function holds(outer: Range, inner: Range): boolean {
  return outer.min <= inner.min && inner.max <= outer.max;
}

function hull(a: Range, b: Range): Range {
  return { min: Math.min(a.min, b.min), max: Math.max(a.max, b.max) };
}
