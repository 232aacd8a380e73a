import type { BinaryOperator, UnaryOperator } from './operators.js';
import type { Origin } from '../support/source.js';

/**
 * What every reader produces: a function of the slots of a `Signature`. Formulas are immutable and
 * share their parts, so a walk over one must remember where it has been.
 */
export type Formula = Constant | Read | Unary | Binary | Conditional | Switch | Chance;

export interface Measures {
  readonly id: number;
  /** Whether the result is the code of a label, on which arithmetic means nothing. */
  readonly isLabel: boolean;
  readonly depth: number;
  /** The most nodes that one evaluation visits if it remembers nothing. */
  readonly cost: number;
}

export interface Constant extends Measures {
  readonly kind: 'constant';
  readonly value: number;
}

/** The code of the value in a slot. */
export interface Read extends Measures {
  readonly kind: 'read';
  readonly slot: number;
}

interface Unary extends Measures {
  readonly kind: 'unary';
  readonly operator: UnaryOperator;
  readonly operand: Formula;
}

export interface Binary extends Measures {
  readonly kind: 'binary';
  readonly operator: BinaryOperator;
  /** Two or more. */
  readonly operands: readonly Formula[];
}

export interface Conditional extends Measures {
  readonly kind: 'if';
  readonly condition: Formula;
  readonly whenTrue: Formula;
  readonly whenFalse: Formula;
}

export interface Switch extends Measures {
  readonly kind: 'switch';
  readonly slot: number;
  /** One for each value index. */
  readonly cases: readonly Formula[];
}

/** Stands only at the end of an effect: at its top, or in the branches of `if` and `switch`. */
export interface Chance extends Measures {
  readonly kind: 'chance';
  /** Outcomes that coincide add up, and the probabilities are divided by their total. */
  readonly outcomes: readonly Outcome[];
  readonly origin?: Origin;
}

export interface Outcome {
  readonly value: Formula;
  readonly probability: Formula;
}

export function partsOf(formula: Formula): readonly Formula[] {
  switch (formula.kind) {
    case 'constant':
    case 'read':
      return [];
    case 'unary':
      return [formula.operand];
    case 'binary':
      return formula.operands;
    case 'if':
      return [formula.condition, formula.whenTrue, formula.whenFalse];
    case 'switch':
      return formula.cases;
    case 'chance':
      return formula.outcomes.flatMap(({ value, probability }) => [value, probability]);
  }
}

const knownSlots = new WeakMap<Formula, readonly number[]>();

/** The slots that a formula reads, in rising order. */
export function slotsOf(formula: Formula): readonly number[] {
  const known = knownSlots.get(formula);
  if (known) return known;
  const slots = new Set<number>();
  const visited = new Set([formula]);
  for (const part of visited) {
    if (part.kind === 'read' || part.kind === 'switch') slots.add(part.slot);
    for (const inner of partsOf(part)) if (inner.kind !== 'constant') visited.add(inner);
  }
  const sorted = [...slots].sort((a, b) => a - b);
  knownSlots.set(formula, sorted);
  return sorted;
}
