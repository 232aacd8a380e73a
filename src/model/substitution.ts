import type { FormulaBuilder } from './formula-builder.js';
import { type Binary, entryAt, type Formula, lastSlotOf } from './formula.js';
import { isTrue } from './operators.js';

/**
 * Gives a function that fixes slots to value indices in a formula, and folds what that decides. It
 * remembers its results, so formulas that share parts should share one such function.
 */
export function substitution(
  builder: FormulaBuilder,
  fixed: ReadonlyMap<number, number>,
): (formula: Formula) => Formula {
  return replacement(
    builder,
    new Map(Array.from(fixed, ([slot, index]) => [slot, builder.valueAt(slot, index)])),
  );
}

/** The same with a constant for each slot, which need be among its values only under a `switch`. */
export function replacement(
  builder: FormulaBuilder,
  constants: ReadonlyMap<number, Formula>,
): (formula: Formula) => Formula {
  const first = Math.min(...constants.keys());
  const done = new Map<Formula, Formula>();
  const visit = (part: Formula): Formula => {
    if (lastSlotOf(part) < first) return part;
    let result = done.get(part);
    if (!result) done.set(part, (result = rebuild(part)));
    return result;
  };
  const rebuild = (formula: Formula): Formula => {
    switch (formula.kind) {
      case 'constant':
        return formula;
      case 'read':
        return constants.get(formula.slot) ?? formula;
      case 'unary':
        return builder.unary(formula.operator, visit(formula.operand));
      case 'binary':
        return builder.binary(
          formula.operator,
          withHeadFolded(builder, formula, formula.operands.map(visit)),
        );
      case 'if': {
        const condition = visit(formula.condition);
        if (condition.kind === 'constant')
          return visit(isTrue(condition.value) ? formula.whenTrue : formula.whenFalse);
        return builder.if(condition, visit(formula.whenTrue), visit(formula.whenFalse));
      }
      case 'switch': {
        const constant = constants.get(formula.slot);
        if (constant?.kind !== 'constant')
          return builder.switch(formula.slot, formula.cases.map(visit));
        return visit(formula.cases[builder.signature.indexOfCode(formula.slot, constant.value)]);
      }
      case 'lookup': {
        const index = visit(formula.index);
        const isKnown =
          index.kind === 'constant' && (formula.fallback ?? formula.entries.has(index.value));
        if (isKnown) return visit(entryAt(formula, index.value));
        const entries = new Map(Array.from(formula.entries, ([key, entry]) => [key, visit(entry)]));
        return builder.lookup({
          ...formula,
          index,
          entries,
          fallback: formula.fallback && visit(formula.fallback),
        });
      }
      case 'chance': {
        const outcomes = formula.outcomes.map(({ value, probability }) => ({
          value: visit(value),
          probability: visit(probability),
        }));
        return builder.chance(outcomes, formula.origin);
      }
      case 'distribution':
        return builder.distribution(formula.family, formula.operands.map(visit), formula.origin);
    }
  };
  return visit;
}

/**
 * Operands fold from the left, so leading constants can be combined without changing the result.
 * Then `1 + 1 + x` and `2 + x` are one formula, which keeps a search over choices small.
 */
function withHeadFolded(
  builder: FormulaBuilder,
  { operator }: Binary,
  operands: readonly Formula[],
): readonly Formula[] {
  const head = operands.findIndex(({ kind }) => kind !== 'constant');
  if (head < 2) return operands;
  return [builder.binary(operator, operands.slice(0, head)), ...operands.slice(head)];
}
