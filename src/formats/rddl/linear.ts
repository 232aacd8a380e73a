// Sums and inequalities taken apart, for bounds, budgets of actions, and the terms of a reward.
import { times } from '../../model/operators.js';
import type { Term } from './terms.js';

/** Splitting stops here, so that shared sums cannot multiply the work. */
const MOST_SPLITS = 100_000;

/** `constant + Σ weight · term` */
interface Sum {
  readonly constant: number;
  readonly weights: ReadonlyMap<Term, number>;
  /** Whether all its numbers are short binary fractions, with which integers do not round. */
  readonly isExact: boolean;
}

export function sumOf(signed: readonly (readonly [term: Term, weight: number])[]): Sum {
  const weights = new Map<Term, number>();
  let constant = 0;
  let splits = 0;
  let isExact = true;
  const split = (term: Term, weight: number): void => {
    const operator = 'operator' in term && splits++ < MOST_SPLITS ? term.operator : undefined;
    const [factor, rest] = scaledPart(term, operator) ?? [NaN, term];
    isExact &&= Number.isInteger(1024 * weight * (term.kind === 'number' ? term.value : 1));
    if (term.kind === 'number') constant += times(weight, term.value);
    else if (operator === 'negate') split(term.parts[0], -weight);
    else if (operator === '+') for (const part of term.parts) split(part, weight);
    else if (Number.isFinite(weight * factor)) split(rest, weight * factor);
    else weights.set(term, (weights.get(term) ?? 0) + weight);
  };
  for (const [term, weight] of signed) split(term, weight);
  return { constant, weights, isExact };
}

/** Sees `f / 2` and `3 * f * 0.7` as a number times a term. */
function scaledPart({ parts }: Term, operator?: string): readonly [number, Term] | undefined {
  if (operator === '/' && parts[1].kind === 'number') return [1 / parts[1].value, parts[0]];
  const open = operator === '*' ? parts.filter(({ kind }) => kind !== 'number') : [];
  if (open.length !== 1) return undefined;
  const factors = parts.map((part) => (part.kind === 'number' ? part.value : 1));
  return [factors.reduce(times), open[0]];
}

export function conjunctsOf(term: Term): Term[] {
  const all = new Set([term]);
  const isAnd = (part: Term): boolean => part.kind === 'binary' && part.operator === '&&';
  for (const part of all) if (isAnd(part)) part.parts.forEach((inner) => all.add(inner));
  return [...all].filter((part) => !isAnd(part));
}

/** A sum that is at most 0, or below it. */
export interface Inequality extends Sum {
  readonly isStrict: boolean;
}

/** What follows from a comparison; nothing for any other term. */
export function inequalitiesOf(term: Term): Inequality[] {
  if (term.kind !== 'binary' || !term.parts[0].range) return [];
  const [left, right] = term.parts;
  const isStrict = term.operator === '<' || term.operator === '>';
  const atMost = (small: Term, large: Term): Inequality[] => {
    const isSize = small.kind === 'unary' && small.operator === 'abs';
    return (isSize ? [1, -1] : [1]).map((sign) => {
      const sum = sumOf([
        [isSize ? small.parts[0] : small, sign],
        [large, -1],
      ]);
      // Rounding may let the boundary in: `n * 0.7 < 2.1` holds at n = 3.
      return { ...sum, isStrict: isStrict && sum.isExact };
    });
  };
  return [
    ...(['<', '<=', '=='].includes(term.operator) ? atMost(left, right) : []),
    ...(['>', '>=', '=='].includes(term.operator) ? atMost(right, left) : []),
  ];
}
