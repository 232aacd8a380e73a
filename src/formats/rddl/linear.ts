// Sums and inequalities taken apart, for bounds, budgets of actions, and the terms of a reward.
import type { Term } from './terms.js';

/** Splitting stops here, so that shared sums cannot multiply the work. */
const MOST_SPLITS = 100_000;

/** `constant + Σ weight · term` */
interface Sum {
  readonly constant: number;
  readonly weights: ReadonlyMap<Term, number>;
}

export function sumOf(signed: readonly (readonly [term: Term, weight: number])[]): Sum {
  const weights = new Map<Term, number>();
  let constant = 0;
  let splits = 0;
  const split = (term: Term, weight: number): void => {
    const [first, second] = term.parts;
    const operator = 'operator' in term && splits++ < MOST_SPLITS ? term.operator : undefined;
    if (term.kind === 'number') constant += weight * term.value;
    else if (operator === 'negate') split(first, -weight);
    else if (operator === '+') for (const part of term.parts) split(part, weight);
    else if (operator === '*' && first.kind === 'number') split(second, weight * first.value);
    else if (operator === '/' && second.kind === 'number') split(first, weight / second.value);
    else weights.set(term, (weights.get(term) ?? 0) + weight);
  };
  for (const [term, weight] of signed) split(term, weight);
  return { constant, weights };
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
    return (isSize ? [1, -1] : [1]).map((sign) => ({
      ...sumOf([
        [isSize ? small.parts[0] : small, sign],
        [large, -1],
      ]),
      isStrict,
    }));
  };
  return [
    ...(['<', '<=', '=='].includes(term.operator) ? atMost(left, right) : []),
    ...(['>', '>=', '=='].includes(term.operator) ? atMost(right, left) : []),
  ];
}
