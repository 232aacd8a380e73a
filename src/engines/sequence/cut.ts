import type { Expression, Expressions } from './expression.js';

/**
 * Rebuilds expressions with something else in the place of each largest part that is known. The known
 * terms of an exact sum count as one part, wherever they stand: in `stock − demand + order` that is
 * `stock + order`, the state after the decision.
 */
export function cutKnown(
  make: Expressions,
  roots: readonly Expression[],
  isKnown: (part: Expression) => boolean,
  replace: (known: Expression) => Expression,
): Expression[] {
  const done = new Map<Expression, Expression>();
  const visit = (part: Expression): Expression => {
    if (isKnown(part)) return replace(part);
    if (!done.has(part)) done.set(part, make.make(part.operation, operandsOf(part)));
    return done.get(part)!;
  };
  const operandsOf = ({ operation, operands }: Expression): Expression[] => {
    if (operation.kind !== 'binary' || !operation.isExact) return operands.map(visit);
    const known = operands.filter(isKnown);
    const others = operands.filter((operand) => !isKnown(operand)).map(visit);
    return known.length === 0
      ? others
      : [replace(make.binary(operation.operator, known, true)), ...others];
  };
  return roots.map(visit);
}

/** Rebuilds expressions with something else in the place of each input. */
export function withInputs(
  make: Expressions,
  roots: readonly Expression[],
  inputs: readonly Expression[],
): Expression[] {
  const done = new Map<Expression, Expression>();
  const visit = (part: Expression): Expression => {
    const { operation, operands } = part;
    if (operation.kind === 'input') return inputs[operation.column];
    if (!done.has(part)) done.set(part, make.make(operation, operands.map(visit)));
    return done.get(part)!;
  };
  return roots.map(visit);
}
