// The state and action fluents of an instance, with the values that each can take.
import { ModelError, OptionError } from '../../support/errors.js';
import type { Range } from '../../model/interval.js';
import { forEachState } from '../../model/state-space.js';
import { Mistakes } from '../../support/mistakes.js';
import { suggest } from '../../support/suggestion.js';
import type { Value } from '../../model/variable.js';
import { checkLimit, VariableTally } from '../checks.js';
import type { GroundFluent, Statement } from './grounder.js';
import { conjunctsOf, inequalitiesOf } from './linear.js';
import type { Conditions } from './sections.js';
import type { Term } from './terms.js';
import { type Fluent, groundName, type Vocabulary } from './vocabulary.js';

/** By the name of a fluent, or of a ground one. */
export type Bounds = Readonly<Record<string, Range>>;

const UNBOUNDED: Range = { min: -Infinity, max: Infinity };
/** A bound that rests on others may take a round for each. */
const MOST_ROUNDS = 16;
const SLACK = 1e-9;

/** Integers have no values yet. */
export function listFluents({ fluents }: Vocabulary): GroundFluent[] {
  const listed: GroundFluent[] = [];
  const counts = { state: 0, action: 0 };
  for (const fluent of fluents.values()) {
    if (fluent.kind !== 'state-fluent' && fluent.kind !== 'action-fluent') continue;
    const { range } = fluent;
    const role = fluent.kind === 'state-fluent' ? 'state' : 'action';
    let values: Value[] = range === 'bool' ? [false, true] : [];
    if (typeof range === 'object') values = [...range.objects.keys()];
    const lists = fluent.parameters.map(({ objects }) => [...objects.keys()]);
    const sizes = Int32Array.from(lists, ({ length }) => length);
    if (sizes.includes(0)) continue;
    if (typeof range === 'object' && values.length === 0) {
      throw new ModelError(
        `${fluent.name} is of the type ${range.name}, which has no objects.`,
        fluent,
      );
    }
    forEachState(sizes, (positions) => {
      const objects = lists.map((list, at) => list[positions[at]]);
      const name = groundName(fluent, objects);
      listed.push({ role, index: counts[role]++, name, values, fluent, objects });
      checkLimit(role === 'state' ? 'variables' : 'actions', counts[role], fluent);
      return true;
    });
  }
  return listed;
}

/** Maps them all, or throws the first mistake of each declared fluent. */
export function mapFluents<T>(
  fluents: readonly GroundFluent[],
  map: (ground: GroundFluent) => T,
): T[] {
  const mistakes = new Mistakes();
  const failed = new Set<Fluent>();
  const results = fluents.map((ground) => {
    const result = failed.has(ground.fluent) ? undefined : mistakes.attempt(() => map(ground));
    if (result === undefined) failed.add(ground.fluent);
    return result!;
  });
  mistakes.throwIfAny();
  return results;
}

/**
 * By the name of each ground integer. An end that nothing states is infinite.
 * @param conditions Grounds all that must hold of states and actions, if an integer needs it.
 */
export function statedRanges(
  fluents: readonly GroundFluent[],
  given: Bounds,
  conditions: () => Conditions,
): Map<string, Range> {
  const integers = fluents.filter(({ fluent }) => fluent.range === 'int');
  const ranges = givenRanges(integers, given);
  if (integers.length > 0) {
    const { invariants, preconditions } = conditions();
    tighten(ranges, invariants, 'state');
    tighten(ranges, preconditions, 'action');
  }
  return ranges;
}

/** Gives the integers their values. Throws for a range that is not finite. */
export function withRanges(
  fluents: readonly GroundFluent[],
  ranges: ReadonlyMap<string, Range>,
): GroundFluent[] {
  const integers = fluents.filter(({ fluent }) => fluent.range === 'int');
  const rangeOf = new Map(
    mapFluents(integers, (ground) => [ground, finiteRange(ground, ranges.get(ground.name)!)]),
  );
  const tallies = { state: new VariableTally(), action: new VariableTally() };
  return fluents.map((ground) => {
    const range = rangeOf.get(ground);
    const bounded = range ? { ...ground, values: valuesWithin(range) } : ground;
    if (ground.role === 'state') tallies.state.add(bounded, ground.fluent);
    else if (range) tallies.action.add(bounded, ground.fluent);
    return bounded;
  });
}

function givenRanges(integers: readonly GroundFluent[], bounds: Bounds): Map<string, Range> {
  const known = new Set(integers.flatMap(({ name, fluent }) => [fluent.name, name]));
  const given = new Map<string, Range>();
  for (const [written, range] of Object.entries(bounds)) {
    const name = written.replace(/[\s@]/g, '');
    if (!known.has(name)) {
      const advice = known.size > 0 ? suggest(name, [...known]) : 'The domain has none.';
      throw new OptionError(
        `Bounds are given for "${written}", which is no integer fluent. ${advice}`,
      );
    }
    if (!Number.isInteger(range?.min) || !Number.isInteger(range.max) || range.min > range.max) {
      throw new OptionError(
        `The bounds of ${name} must be { min, max }: whole numbers, the lesser first.`,
      );
    }
    given.set(name, range);
  }
  return new Map(
    integers.map(({ name, fluent }) => [
      name,
      given.get(name) ?? given.get(fluent.name) ?? UNBOUNDED,
    ]),
  );
}

/** Propagates linear inequalities: each bounds one of its integers, given the ranges of the rest. */
function tighten(
  ranges: Map<string, Range>,
  constraints: readonly Statement[],
  role: 'state' | 'action',
): void {
  const inequalities = constraints.flatMap(({ term }) => conjunctsOf(term).flatMap(inequalitiesOf));
  const nameOf = (term: Term): string =>
    term.kind === 'read' && term.source.role !== 'next' ? term.source.name : '';
  const leastOf = (term: Term, weight: number): number => {
    const { min, max } = ranges.get(nameOf(term)) ?? term.range!;
    return weight === 0 ? 0 : weight * (weight > 0 ? min : max);
  };
  for (let round = 0, hasChanged = true; hasChanged && round < MOST_ROUNDS; round++) {
    hasChanged = false;
    for (const { constant, weights, isStrict } of inequalities) {
      const leasts = [...weights].map(([term, weight]) => leastOf(term, weight));
      const unbounded = leasts.filter((least) => least === -Infinity).length;
      const total = leasts.reduce(
        (sum, least) => (least > -Infinity ? sum + least : sum),
        constant,
      );
      [...weights].forEach(([term, weight], at) => {
        const range = ranges.get(nameOf(term));
        if (!range || term.kind !== 'read' || term.source.role !== role) return;
        if (weight === 0 || unbounded > Number(leasts[at] === -Infinity)) return;
        const others = total - (leasts[at] > -Infinity ? leasts[at] : 0);
        const most = Math.floor(-others / Math.abs(weight) + (isStrict ? -SLACK : SLACK));
        if (most >= (weight > 0 ? range.max : -range.min) || Number.isNaN(most)) return;
        ranges.set(
          nameOf(term),
          weight > 0 ? { ...range, max: most } : { ...range, min: 0 - most },
        );
        hasChanged = true;
      });
    }
  }
}

function finiteRange({ name, fluent, role }: GroundFluent, { min, max }: Range): Range {
  if (min > max) throw new ModelError(`The bounds of ${name} leave it no value.`, fluent);
  if (min === -Infinity || max === Infinity) {
    const lack = min > -Infinity ? 'upper bound' : max < Infinity ? 'lower bound' : 'bounds';
    const section = role === 'state' ? 'state-invariants' : 'action-preconditions';
    const tried = role === 'state' ? ' None was found in what the start can reach.' : '';
    throw new ModelError(
      `The integer ${name} has no ${lack}, and only finite problems can be planned.${tried} Bound it in ${section}, ` +
        `or with --bounds ${fluent.name}=MIN..MAX (the option "bounds" in the library).`,
      fluent,
    );
  }
  checkLimit('domainSize', max - min + 1, fluent);
  return { min, max };
}

function valuesWithin({ min, max }: Range): number[] {
  return Array.from({ length: max - min + 1 }, (_, step) => min + step);
}
