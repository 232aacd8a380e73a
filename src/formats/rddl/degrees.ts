// How terms depend on a variate, while that stays within a range: an analysis by intervals.
import {
  ANYTHING,
  around,
  binaryInterval,
  compare,
  COMPARISONS,
  type Interval,
  TRUTH,
  unaryInterval,
} from '../../model/interval.js';
import type { BinaryOperator, UnaryOperator } from '../../model/operators.js';
import { supportOf } from './support.js';
import type { Term } from './terms.js';

/** The degree of a term as a polynomial in the variate. `CURVED` stands for all else, too. */
export const [CONSTANT, LINEAR, CURVED] = [0, 1, 2];

/** One thing that a term may be, where all else but the variate is fixed. */
interface Case {
  readonly range: Interval;
  readonly degree: number;
}

/** Kept apart by sign, so that `open * Poisson(3)` is seen to be either 0 or large. */
type Cases = readonly Case[];

/** Gives the degree that each term has at most. */
export function degreesWithin(
  variate: Term,
  range: Interval,
  reads: (term: Term) => boolean,
): (term: Term) => number {
  const known = new Map([[variate, merged([{ range, degree: LINEAR }])]]);
  const casesOf = (term: Term): Cases => {
    if (!reads(term)) return constantCases(term);
    if (!known.has(term)) known.set(term, merged(combined(term, term.parts.map(casesOf))));
    return known.get(term)!;
  };
  return (term) => highest(casesOf(term));
}

const constants = new WeakMap<Term, Cases>();

function constantCases(term: Term): Cases {
  if (!constants.has(term)) {
    const values = term.range && (supportOf(term) as number[] | undefined);
    const ranges = values?.map((value) => around([value], false)) ?? [term.range ?? ANYTHING];
    constants.set(term, merged(ranges.map((range) => ({ range, degree: CONSTANT }))));
  }
  return constants.get(term)!;
}

function combined(term: Term, parts: readonly Cases[]): Cases {
  if (term.kind === 'unary') return parts[0].map((part) => unary(term.operator, part));
  if (term.kind === 'binary') {
    return parts.reduce((left, right) =>
      merged(left.flatMap((a) => right.map((b) => binary(term.operator, a, b)))),
    );
  }
  const whole = (degree: number): Case => ({ range: term.range ?? ANYTHING, degree });
  if (term.kind !== 'if') return [whole(opaque(parts.flat()))];
  const [conditions, whenTrue, whenFalse] = parts;
  return conditions.flatMap((condition) => {
    const truth = truthOf(condition);
    if (truth !== undefined) return truth ? whenTrue : whenFalse;
    const branches = [...whenTrue, ...whenFalse];
    return condition.degree === CONSTANT ? branches : { ...hull(branches), degree: CURVED };
  });
}

function unary(operator: UnaryOperator, operand: Case): Case {
  const truth = truthOf(operand);
  if (operator === '!' && truth !== undefined) return decided(!truth);
  const { min, max } = operand.range;
  const isLinear = operator === 'negate' || (operator === 'abs' && (min >= 0 || max <= 0));
  return {
    range: unaryInterval(operator, operand.range),
    degree: isLinear ? operand.degree : opaque([operand]),
  };
}

function binary(operator: BinaryOperator, a: Case, b: Case): Case {
  if (operator === '&&' || operator === '||') {
    const decisive = operator === '||';
    const truths = [truthOf(a), truthOf(b)];
    if (truths.includes(decisive)) return decided(decisive);
    if (!truths.includes(undefined)) return decided(!decisive);
    return { range: TRUTH, degree: opaque([a, b].filter((_, at) => truths[at] === undefined)) };
  }
  if (operator === 'min' || operator === 'max') {
    const outdoes = (x: Case, y: Case): boolean | undefined =>
      compare(operator === 'min' ? '<=' : '>=', x.range, y.range);
    if (outdoes(a, b)) return a;
    if (outdoes(b, a)) return b;
  }
  const truth = COMPARISONS.has(operator) ? compare(operator, a.range, b.range) : undefined;
  if (truth !== undefined) return decided(truth);
  const range = binaryInterval(operator, a.range, b.range);
  if (operator === '+') return { range, degree: highest([a, b]) };
  if (operator === '*') return { range, degree: Math.min(a.degree + b.degree, CURVED) };
  return { range, degree: operator === '/' && b.degree === CONSTANT ? a.degree : opaque([a, b]) };
}

function truthOf({ range }: Case): boolean | undefined {
  return compare('!=', range, { min: 0, max: 0 });
}

function decided(truth: boolean): Case {
  return { range: around([Number(truth)], true), degree: CONSTANT };
}

function highest(cases: Cases): number {
  return cases.reduce((most, { degree }) => Math.max(most, degree), CONSTANT);
}

/** The degree of an arbitrary function of these. */
function opaque(cases: Cases): number {
  return highest(cases) === CONSTANT ? CONSTANT : CURVED;
}

function hull(cases: Cases): Case {
  const ends = cases.flatMap(({ range }) => [range.min, range.max]);
  return { range: around(ends, false), degree: highest(cases) };
}

function merged(cases: Cases): Cases {
  const groups = new Map<string, Case[]>();
  for (const { range, degree: given } of cases) {
    const degree = range.min === range.max ? CONSTANT : given;
    const key = `${degree} ${Math.sign(range.min)} ${Math.sign(range.max)}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push({ range, degree });
  }
  return [...groups.values()].map(hull);
}
