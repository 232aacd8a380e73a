import type { FamilyName } from '../probability/families.js';
import type { Origin } from '../support/source.js';
import type { BinaryOperator, UnaryOperator } from './operators.js';

/**
 * What every reader produces: a function of the slots of a `Signature`. Formulas are immutable and
 * share their parts, so a walk over one must remember where it has been.
 */
export type Formula =
  Constant | Read | Unary | Binary | Conditional | Switch | Lookup | Chance | Parametric;

export interface Measures {
  readonly id: number;
  /** Whether the result is the code of a label, on which arithmetic means nothing. */
  readonly isLabel: boolean;
  readonly depth: number;
  /** Whether it or any part of it is a lookup. */
  readonly hasLookup: boolean;
  /** The highest slot that it or any part of it reads, or -1. */
  readonly lastSlot: number;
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

/** The entry whose key a formula has: of a list, an object, a family, or a `switch` on a formula. */
export interface Lookup extends Measures {
  readonly kind: 'lookup';
  readonly index: Formula;
  /** By the code of the key. There is at least one. */
  readonly entries: ReadonlyMap<number, Formula>;
  /** For any other index. Without it, validation shows that none occurs where it matters. */
  readonly fallback?: Formula;
  /** For messages: what is looked up, as the model spells it, and where. */
  readonly subject: string;
  readonly origin?: Origin;
}

/** A distribution of a named family, on the values of its target. It stands where `Chance` may. */
export interface Parametric extends Measures {
  readonly kind: 'distribution';
  readonly family: FamilyName;
  readonly operands: readonly Formula[];
  readonly origin?: Origin;
}

/** Stands only at the end of an effect: at its top, or in a branch of `if`, `switch` or a lookup. */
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
    case 'distribution':
      return formula.operands;
    case 'lookup':
      return [formula.index, ...branchesOf(formula)];
    case 'if':
      return [formula.condition, formula.whenTrue, formula.whenFalse];
    case 'switch':
      return formula.cases;
    case 'chance':
      return formula.outcomes.flatMap(({ value, probability }) => [value, probability]);
  }
}

/** The branches among which a formula selects; none unless it is `if`, `switch` or a lookup. */
export function branchesOf(formula: Formula): readonly Formula[] {
  if (formula.kind === 'if') return [formula.whenTrue, formula.whenFalse];
  if (formula.kind === 'switch') return formula.cases;
  if (formula.kind !== 'lookup') return [];
  return [...formula.entries.values(), ...(formula.fallback ? [formula.fallback] : [])];
}

/** An index without an entry occurs only where it does not matter, so any entry will do there. */
export function entryAt(
  { entries, fallback }: Pick<Lookup, 'entries' | 'fallback'>,
  code: number,
): Formula {
  return entries.get(code) ?? fallback ?? entries.values().next().value!;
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

/** The highest slot that is read, or -1. */
export function lastSlotOf({ lastSlot }: Formula): number {
  return lastSlot;
}

export function readsSlot(formula: Formula, slot: number): boolean {
  return lastSlotOf(formula) >= slot && slotsOf(formula).includes(slot);
}
