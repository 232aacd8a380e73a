import { BINARY, UNARY } from '../../model/operators.js';
import type { Value } from '../../model/variable.js';
import { isTruth, outcomesOf, type Term } from './terms.js';

const MOST_LISTED_VALUES = 1024;

const known = new WeakMap<Term, readonly Value[] | undefined>();

/** All values that a term can have, and perhaps some more; undefined if they are too many, or not finite. */
export function supportOf(term: Term): readonly Value[] | undefined {
  const values = resultsOf(term);
  return !term.range || values?.every(Number.isFinite) ? values : undefined;
}

/** The same with infinities and NaN, which may arise only where a guard rules them out. */
export function resultsOf(term: Term): readonly Value[] | undefined {
  if (!known.has(term)) {
    const values = valuesOf(term);
    known.set(
      term,
      values && term.range ? numbers(values as number[]) : values && [...new Set(values)],
    );
  }
  return known.get(term);
}

function valuesOf(term: Term): readonly Value[] | undefined {
  if (term.kind === 'number') return [term.value];
  if (term.kind === 'label') return [term.name];
  if (isTruth(term)) return [0, 1];
  if (term.kind === 'read') {
    const { values } = term.source;
    return values.length === 0 ? undefined : term.range ? values.map(Number) : values;
  }
  let { parts } = term;
  if (term.kind === 'if') parts = parts.slice(1);
  if (term.kind === 'random') parts = outcomesOf(term).map(([value]) => value);
  const lists = parts.map(resultsOf);
  if (!lists.every((list) => list !== undefined)) return undefined;
  if (term.kind === 'unary') return (lists[0] as number[]).map(UNARY[term.operator]);
  if (term.kind !== 'binary') return lists.flat();
  return (lists as (readonly number[] | undefined)[]).reduce(
    (left, right) =>
      left && numbers(left.flatMap((a) => right!.map((b) => BINARY[term.operator](a, b)))),
  );
}

/** Each once, in rising order, and NaN last. */
function numbers(values: readonly number[]): readonly number[] | undefined {
  const distinct = [...new Set(values)];
  return distinct.length <= MOST_LISTED_VALUES
    ? [...Float64Array.from(distinct).sort()]
    : undefined;
}
