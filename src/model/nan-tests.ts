import type { FormulaBuilder } from './formula-builder.js';
import { type Formula, partsOf } from './formula.js';
import { COMPARISONS, Intervals } from './interval.js';

/**
 * Finds where a formula's value rests on a test of NaN: a comparison, or its use as a condition. A
 * test does not count in a branch that is not taken, or where another operand settles the result.
 */
export class NanTests {
  readonly never: Formula;
  private readonly intervals: Intervals;
  private readonly known = new Map<Formula, Formula>();

  constructor(private readonly builder: FormulaBuilder) {
    this.never = builder.number(0);
    this.intervals = new Intervals(builder.signature);
  }

  /** The condition under which one decides the formula's value. */
  in(formula: Formula): Formula {
    // Most formulas of a large model are tables of constants.
    if (formula.depth <= 2 && formula.kind !== 'binary') return this.never;
    if (!this.known.has(formula)) this.known.set(formula, this.find(formula));
    return this.known.get(formula)!;
  }

  /** The same for a formula that is itself tested. */
  inTested(formula: Formula): Formula {
    const isNumber = Number.isFinite(this.intervals.of(formula).min);
    const isNaN = isNumber ? this.never : this.builder.binary('!=', [formula, formula]);
    return this.any([this.in(formula), isNaN]);
  }

  private find(formula: Formula): Formula {
    const { builder, never } = this;
    const inner = (part: Formula): Formula => this.in(part);
    const tested = (part: Formula): Formula => this.inTested(part);
    switch (formula.kind) {
      case 'unary':
        return (formula.operator === '!' ? tested : inner)(formula.operand);
      case 'binary': {
        const { operator, operands } = formula;
        const isLogical = operator === '&&' || operator === '||';
        const doubts = operands.map(isLogical || COMPARISONS.has(operator) ? tested : inner);
        const doubt = this.any(doubts);
        if (doubt === never || !(isLogical || operator === '*')) return doubt;
        const unsettling = operands.map((operand, at) => {
          const isOpen =
            operator === '||'
              ? builder.unary('!', operand)
              : builder.binary('!=', [operand, never]);
          return this.any([doubts[at], isOpen]);
        });
        return builder.binary('&&', [doubt, ...unsettling]);
      }
      case 'if': {
        const { condition, whenTrue, whenFalse } = formula;
        return this.any([
          tested(condition),
          builder.if(condition, inner(whenTrue), inner(whenFalse)),
        ]);
      }
      case 'switch':
        return builder.switch(formula.slot, formula.cases.map(inner));
      case 'lookup': {
        if (partsOf(formula).every((part) => inner(part) === never)) return never;
        const entries = new Map(Array.from(formula.entries, ([key, it]) => [key, inner(it)]));
        const fallback = formula.fallback ? inner(formula.fallback) : never;
        return this.any([inner(formula.index), builder.lookup({ ...formula, entries, fallback })]);
      }
      case 'chance':
        return this.any(
          formula.outcomes.flatMap(({ value, probability }) => [
            inner(probability),
            builder.if(probability, inner(value), never),
          ]),
        );
      default:
        return this.any(partsOf(formula).map(inner));
    }
  }

  private any(conditions: readonly Formula[]): Formula {
    const open = conditions.filter((condition) => condition !== this.never);
    return open.length === 0 ? this.never : this.builder.binary('||', open);
  }
}
