import type { Variable } from '../../model/variable.js';

/** A wide variable is cut into this many ramps. */
const MOST_RAMPS = 12;
/** Of a variable with labels, only so many get a literal each. */
const MOST_LABELS = 256;

/**
 * A function of one variable's value index, between 0 and 1. It rises evenly from 0 at `from` to 1 at
 * `to`, and stays there; if the two are equal, it is 1 at that index alone.
 */
export interface Literal {
  readonly variable: number;
  readonly from: number;
  readonly to: number;
}

export function literalAt({ from, to }: Literal, index: number): number {
  return from === to
    ? Number(index === from)
    : Math.max(0, Math.min(1, (index - from) / (to - from)));
}

/** Whether it is only ever 0 or 1. */
export function isCrisp({ from, to }: Literal): boolean {
  return to - from <= 1;
}

/** Enough to make any function of one narrow variable, and a piecewise linear one of a wide number. */
export function literalsOf(variables: readonly Variable[]): Literal[] {
  return variables.flatMap(({ values }, variable) => {
    const last = values.length - 1;
    const equalities = (count: number): Literal[] =>
      Array.from({ length: count }, (_, at) => ({ variable, from: at, to: at }));
    if (last <= 1) return last === 1 ? [{ variable, from: 0, to: 1 }] : [];
    if (typeof values[0] !== 'number') return equalities(Math.min(values.length, MOST_LABELS));
    const count = Math.min(last, MOST_RAMPS);
    const knot = (at: number): number => Math.round((at * last) / count);
    const ramps = Array.from({ length: count }, (_, at) => ({
      variable,
      from: knot(at),
      to: knot(at + 1),
    }));
    return [
      ...ramps,
      ...(last <= MOST_RAMPS ? equalities(last).slice(1) : [{ variable, from: 0, to: last }]),
    ];
  });
}
