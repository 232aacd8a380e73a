import type { FormulaBuilder } from '../model/formula-builder.js';
import type { Formula } from '../model/formula.js';
import type { Intervals } from '../model/interval.js';
import { times } from '../model/operators.js';

/** One summand of a reward. Keeping them apart keeps the graphs and tables of each small. */
export interface Term {
  readonly weight: number;
  readonly formula: Formula;
}

/** Bounds on the totals of a reward's positive terms and of its negative ones, both as sizes. */
interface Extent {
  readonly gains: number;
  readonly losses: number;
}

/** Splitting stops here, so that shared definitions cannot multiply the terms. */
const MOST_SPLITS = 10_000;

/** Splits weighted sums into their terms. A constant becomes a weight on the formula 1. */
export function splitTerms(formulas: FormulaBuilder, sums: readonly Partial<Term>[]): Term[] {
  const terms: Term[] = [];
  let splits = 0;
  const split = (formula: Formula, weight: number): void => {
    if (formula.kind === 'constant') {
      terms.push({ formula: formulas.number(1), weight: times(weight, formula.value) });
      return;
    }
    if (formula.kind === 'unary' && formula.operator === 'negate')
      return split(formula.operand, -weight);
    if (formula.kind === 'binary' && splits++ < MOST_SPLITS) {
      const { operator, operands } = formula;
      const [first, second] = operands;
      if (operator === '+') return operands.forEach((operand) => split(operand, weight));
      if (operator === '*' && operands.length === 2) {
        const [factor, rest] = first.kind === 'constant' ? [first, second] : [second, first];
        // An infinite factor stays in its product, which is zero wherever the rest is.
        if (factor.kind === 'constant' && Number.isFinite(weight * factor.value))
          return split(rest, weight * factor.value);
      }
    }
    terms.push({ formula, weight });
  };
  for (const { formula, weight = 1 } of sums) if (formula) split(formula, weight);
  return terms.filter(({ weight }) => weight !== 0);
}

/** One term for each distinct formula. */
export function gatherTerms(terms: readonly Term[]): Term[] {
  const weights = new Map<Formula, number>();
  for (const { formula, weight } of terms)
    weights.set(formula, (weights.get(formula) ?? 0) + weight);
  return [...weights]
    .map(([formula, weight]) => ({ formula, weight }))
    .filter(({ weight }) => weight !== 0);
}

/** Infinite where no bound is known. */
export function extentOf(intervals: Intervals, terms: readonly Term[]): Extent {
  let gains = 0;
  let losses = 0;
  for (const { formula, weight } of terms) {
    const { min, max } = intervals.of(formula);
    gains += Math.max(0, weight * min, weight * max);
    losses -= Math.min(0, weight * min, weight * max);
  }
  return { gains, losses };
}
