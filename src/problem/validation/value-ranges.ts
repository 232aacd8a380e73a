// The values that whole variables can reach within the horizon.
import { type Formula, slotsOf } from '../../model/formula.js';
import { type Interval, Intervals, type Range, rangeOf } from '../../model/interval.js';
import { clausesOf, type Effects, type ModelParts } from '../../model/parts.js';
import { Allowance } from '../../support/budget.js';
import { UNMETERED } from '../../support/meter.js';
import { searchForward } from './forward-search.js';
import { LinearProofs } from './linear-proofs.js';
import { hasFewCombinations, ListedFrontier } from './listed-frontier.js';
import { QuickProofs } from './quick-proofs.js';
import { Suspects } from './sites.js';

/** Some tenths of a second. */
const MOST_LISTING_WORK = 1e6;

/** Nodes of formulas times steps: under a second. */
const MOST_INTERVAL_WORK = 5e6;

/** By state variable. */
export type Ranges = ReadonlyMap<number, Range>;

/** Exact, from a list of the states; or that one of them leaves its values; or that the list is long. */
export function listedRanges(
  given: ModelParts,
  variables: readonly number[],
): Ranges | 'leaves' | 'too-long' {
  const watched = new Set(variables);
  const marked = (effects: Effects): Effects =>
    new Map(
      Array.from(effects, ([target, clause]) => [
        target,
        watched.has(target) ? { ...clause, mayFail: true } : clause,
      ]),
    );
  const parts = {
    ...given,
    invariants: undefined,
    dynamics: marked(given.dynamics),
    actions: given.actions.map((action) => ({ ...action, effects: marked(action.effects) })),
  };
  const allowance = new Allowance(UNMETERED);
  const list = (): Ranges | 'leaves' => {
    const frontier = new ListedFrontier(parts, allowance);
    const { faults } = searchForward(parts, frontier, { horizon: parts.horizon ?? Infinity });
    if (faults.length > 0) return 'leaves';
    const { tuples, width, count } = frontier.found;
    const valuesOf = (variable: number): number[] =>
      Array.from(
        { length: count },
        (_, at) => parts.signature.codes[variable][tuples[at * width + variable]],
      );
    return new Map(variables.map((variable) => [variable, rangeOf(valuesOf(variable))]));
  };
  return (hasFewCombinations(parts) && allowance.attempt(MOST_LISTING_WORK, list)) || 'too-long';
}

/** Whether the ranges within the horizon show all suspects to be valid, as they do for a counter. */
export function areValidWithinRanges(parts: ModelParts, horizon: number): boolean {
  const { signature, initial } = parts;
  const formulas = new Set(clausesOf(parts).flatMap((it) => (it.mayFail ? [it.formula] : [])));
  const size = [...formulas].reduce((sum, { cost }) => sum + cost, 0);
  if (size * horizon > MOST_INTERVAL_WORK || parts.finalReward?.mayFail) return false;
  const anywhere = new QuickProofs(signature);
  const counts = [...new Set([...formulas].flatMap(slotsOf))].filter(
    (slot) =>
      slot < signature.variables.length &&
      typeof signature.variables[slot].values[0] === 'number' &&
      anywhere.hasNoGaps(slot),
  );
  const most = new Map(counts.map((slot) => [slot, rangeOf(signature.codes[slot])]));
  const start = new Map(
    Array.from(most, ([slot, own]) => {
      const { min, max, isWhole } = anywhere.intervals.of(initial![slot].formula);
      return [slot, isWhole ? { min: Math.max(min, own.min), max: Math.min(max, own.max) } : own];
    }),
  );
  const ranges = widenedRanges({ ...parts, horizon: horizon - 1 }, start, most);
  const narrowed = (slot: number): Interval | undefined =>
    ranges.get(slot) && { ...ranges.get(slot)!, isWhole: true };
  const proofs = new QuickProofs(signature, new Intervals(signature, narrowed));
  for (const { clause, slot, subject } of new Suspects(parts).ofSteps()) {
    const { formula } = clause;
    if (!proofs.findsAllEntries(formula) || (subject && !proofs.isFinite(formula))) return false;
    if (slot !== undefined && !proofs.isValidEffect(formula, slot)) return false;
  }
  return true;
}

/**
 * Wide enough for all that can be reached, by interval arithmetic, unless they pass a variable's values.
 * @param most Where to cut them off.
 */
export function widenedRanges(parts: ModelParts, start: Ranges, most: Ranges): Ranges {
  const { signature, dynamics, actions, terminal, horizon = Infinity } = parts;
  const proofs = new LinearProofs(signature, new QuickProofs(signature));
  const premises = { facts: terminal ? [[terminal.formula, false] as const] : [] };
  const effects = new Map(
    Array.from(start.keys(), (variable) => {
      const all = actions.flatMap((it) => it.effects.get(variable) ?? dynamics.get(variable) ?? []);
      const own = rangeOf(signature.codes[variable]);
      const limitOf = (effect: Formula): Range =>
        proofs.isValidEffect(effect, signature.outcomeSlot(variable), premises)
          ? own
          : most.get(variable)!;
      const distinct = [...new Set(all.map(({ formula }) => formula))];
      return [variable, distinct.map((effect) => [effect, limitOf(effect)] as const)];
    }),
  );

  let ranges = start;
  for (let step = 0; step < horizon; step++) {
    const present = ranges;
    const next = new Map<number, Range>();
    const nextOf = (variable: number): Range => {
      if (next.has(variable)) return next.get(variable)!;
      // Under different actions, two next values may read each other.
      next.set(variable, most.get(variable)!);
      let { min, max } = present.get(variable)!;
      for (const [effect, limit] of effects.get(variable)!) {
        const interval = intervals.of(effect);
        min = Math.min(min, Math.max(Math.floor(interval.min), limit.min));
        max = Math.max(max, Math.min(Math.ceil(interval.max), limit.max));
      }
      next.set(variable, { min, max });
      return { min, max };
    };
    const intervals: Intervals = new Intervals(signature, (slot): Interval | undefined => {
      const target = signature.targetOf(slot);
      const range = present.has(target) ? nextOf(target) : present.get(slot);
      return range && { ...range, isWhole: true };
    });
    const grown = [...present].filter(([variable, { min, max }]) => {
      const range = nextOf(variable);
      return range.min < min || range.max > max;
    });
    if (grown.length === 0) break;
    ranges = next;
  }
  return ranges;
}
