// Rewards and constraints as sums of terms that each read little.
import { conjunctsOf } from '../../model/constraints.js';
import type { FormulaBuilder } from '../../model/formula-builder.js';
import { type Formula, slotsOf } from '../../model/formula.js';
import { type Intervals, magnitudeOf } from '../../model/interval.js';
import { splitTerms, type Term } from '../../problem/reward-terms.js';
import type { Meter } from '../../support/meter.js';
import { ROUNDING } from './setup.js';

/** A term that reads more slots than this is taken apart, if it is a multiple of a sum. */
const FEW_SLOTS = 4;

export interface Sum {
  /** None is constant. */
  readonly terms: readonly Term[];
  readonly constant: number;
}

/** Says that a sum is at most 0, or that it is 0. All its terms have finite intervals. */
export interface Limit extends Sum {
  readonly isEquation: boolean;
}

export class Sums {
  private readonly known = new Map<Formula, readonly Term[]>();

  constructor(
    private readonly builder: FormulaBuilder,
    private readonly intervals: Intervals,
    private readonly meter: Meter,
  ) {}

  of(sums: readonly Partial<Term>[]): Sum {
    const all = this.split(sums);
    let constant = 0;
    for (const { formula, weight } of all) if (formula.kind === 'constant') constant += weight;
    return { terms: all.filter(({ formula }) => formula.kind !== 'constant'), constant };
  }

  /** The conjuncts of a condition that compare sums, and the others. */
  limitsOf(condition: Formula): { limits: Limit[]; others: Formula[] } {
    const limits: Limit[] = [];
    const others: Formula[] = [];
    for (const conjunct of conjunctsOf(condition)) {
      const own = this.comparison(conjunct);
      if (own) limits.push(...own);
      else others.push(conjunct);
    }
    return { limits, others };
  }

  private comparison(formula: Formula): Limit[] | undefined {
    if (formula.kind !== 'binary' || formula.operands.length !== 2) return undefined;
    const { operator, operands } = formula;
    if (!['<', '<=', '==', '>=', '>'].includes(operator) || operands[0].isLabel) return undefined;
    const difference = (sign: number): Partial<Term>[] =>
      operands.map((side, at) => ({ formula: side, weight: at === 0 ? sign : -sign }));
    const signed = difference(operator.startsWith('>') ? -1 : 1);
    let size = 0;
    let isWhole = true;
    for (const { formula: term, weight } of this.split(signed)) {
      const interval = this.intervals.of(term);
      size += Math.abs(weight) * magnitudeOf(interval);
      isWhole &&= interval.isWhole && Number.isInteger(weight);
    }
    if (!(size < Infinity)) return undefined;
    const { terms, constant } = this.of(signed);
    const isWholeItself = operands.every((side) => this.intervals.of(side).isWhole);
    if (isWhole && isWholeItself && Number.isSafeInteger(size)) {
      const isStrict = operator === '<' || operator === '>';
      return [{ terms, constant: constant + Number(isStrict), isEquation: operator === '==' }];
    }
    // The model compares rounded sums, so the exact one may pass the limit by a little.
    return (operator === '==' ? [signed, difference(-1)] : [signed]).map((sides) => {
      const sum = this.of(sides);
      return { ...sum, constant: sum.constant - ROUNDING * size, isEquation: false };
    });
  }

  private split(sums: readonly Partial<Term>[]): Term[] {
    const terms = splitTerms(this.builder, sums).flatMap(({ formula, weight }) => {
      if (!this.known.has(formula)) this.known.set(formula, this.distribute(formula));
      return this.known.get(formula)!.map((term) => ({ ...term, weight: weight * term.weight }));
    });
    this.meter.spend(10 * terms.length);
    return terms;
  }

  /** Takes a factor, a divisor or a condition into the terms of a sum. */
  private distribute(formula: Formula): Term[] {
    const { builder } = this;
    const whole = [{ formula, weight: 1 }];
    if (slotsOf(formula).length <= FEW_SLOTS) return whole;
    const within = (sum: Formula, wrap: (term: Formula) => Formula): Term[] =>
      this.split([{ formula: sum }]).map((term) => ({ ...term, formula: wrap(term.formula) }));
    let terms: Term[] = [];
    if (formula.kind === 'if') {
      const [{ condition }, zero] = [formula, builder.number(0)];
      terms = [
        ...within(formula.whenTrue, (term) => builder.if(condition, term, zero)),
        ...within(formula.whenFalse, (term) => builder.if(condition, zero, term)),
      ];
    } else if (formula.kind === 'binary' && ['*', '/'].includes(formula.operator)) {
      const { operator, operands } = formula;
      const widths = operands.map((operand) => slotsOf(operand).length);
      const at = operator === '/' ? 0 : widths.indexOf(Math.max(...widths));
      terms = within(operands[at], (term) =>
        builder.binary(
          operator,
          operands.map((operand, index) => (index === at ? term : operand)),
        ),
      );
    }
    const isNarrower = terms.every(
      (term) => slotsOf(term.formula).length < slotsOf(formula).length,
    );
    // A term that has become constant goes back to being a weight.
    return terms.length > 1 && isNarrower ? splitTerms(builder, terms) : whole;
  }
}
