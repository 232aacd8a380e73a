import type { FamilyName } from '../probability/families.js';
import type { Origin } from '../support/source.js';
import { entryAt, type Formula, type Lookup, type Measures, type Outcome } from './formula.js';
import { BINARY, type BinaryOperator, isTrue, UNARY, type UnaryOperator } from './operators.js';
import type { Signature } from './signature.js';

/** Probabilities whose total is this near to 1 pass without a word. */
export const EXACT_TOTAL_SLACK = 1e-6;

// Unique among builders, so that one can build on the formulas of another.
let formulaCount = 0;

/**
 * Makes formulas. It folds constants and returns one object for equal formulas, so what many
 * actions repeat is compiled once. It checks neither types nor depth: readers do, since they know
 * the position.
 */
export class FormulaBuilder {
  private readonly numbers = new Map<number, Formula>();
  private readonly known = new Map<string, Formula>();

  constructor(readonly signature: Signature) {}

  number(value: number): Formula {
    let formula = this.numbers.get(value);
    if (!formula) {
      formula = constant(value + 0, false);
      this.numbers.set(value, formula);
    }
    return formula;
  }

  /** The label must be a value of some variable or draw. */
  label(label: string): Formula {
    const value = this.signature.labelCode(label)!;
    return this.intern(`'${value}`, () => constant(value, true));
  }

  /** The constant for one of a slot's values. */
  valueAt(slot: number, index: number): Formula {
    const value = this.signature.variableAt(slot).values[index];
    return typeof value === 'string' ? this.label(value) : this.number(Number(value));
  }

  read(slot: number): Formula {
    const { isLabel } = this.valueAt(slot, 0);
    return this.intern(`$${slot}`, () => ({
      kind: 'read',
      slot,
      ...measure([], isLabel),
      lastSlot: slot,
    }));
  }

  unary(operator: UnaryOperator, operand: Formula): Formula {
    if (operand.kind === 'constant') return this.number(UNARY[operator](operand.value));
    return this.intern(`${operator} ${operand.id}`, () => ({
      kind: 'unary',
      operator,
      operand,
      ...measure([operand], false),
    }));
  }

  /** Takes any number of operands for `+ * && ||`, and at least one otherwise. */
  binary(operator: BinaryOperator, given: readonly Formula[]): Formula {
    const operands = this.withoutNeutrals(operator, given);
    if (operands.length === 1) return operands[0];
    if (operands.every((operand) => operand.kind === 'constant')) {
      const values = operands.map(({ value }) => value);
      return this.number(values.reduce((a, b) => BINARY[operator](a, b)));
    }
    return this.intern(`${operator} ${idsOf(operands)}`, () => ({
      kind: 'binary',
      operator,
      operands,
      ...measure(operands, false),
    }));
  }

  if(condition: Formula, whenTrue: Formula, whenFalse: Formula): Formula {
    if (condition.kind === 'constant') return isTrue(condition.value) ? whenTrue : whenFalse;
    if (whenTrue === whenFalse) return whenTrue;
    const parts = [condition, whenTrue, whenFalse];
    return this.intern(`? ${idsOf(parts)}`, () => ({
      kind: 'if',
      condition,
      whenTrue,
      whenFalse,
      ...measure(parts, whenTrue.isLabel, condition.cost + Math.max(whenTrue.cost, whenFalse.cost)),
    }));
  }

  /** A switch that only repeats the slot's value becomes a plain read of it. */
  switch(slot: number, cases: readonly Formula[]): Formula {
    if (cases.every((branch) => branch === cases[0])) return cases[0];
    const repeats = (branch: Formula, index: number): boolean =>
      branch.kind === 'constant' && branch === this.valueAt(slot, index);
    if (cases.every(repeats)) return this.read(slot);
    return this.intern(`$${slot} ${idsOf(cases)}`, () => ({
      kind: 'switch',
      slot,
      cases,
      ...measure(cases, cases[0].isLabel, dearest(cases)),
      lastSlot: Math.max(slot, lastSlotIn(cases)),
    }));
  }

  /** Takes at least one entry. A plain read for which every value has one becomes a `switch`. */
  lookup(parts: Pick<Lookup, 'index' | 'entries' | 'fallback' | 'subject' | 'origin'>): Formula {
    const { index, entries, fallback, subject, origin } = parts;
    const isCovered = (code: number): boolean => fallback !== undefined || entries.has(code);
    if (index.kind === 'constant' && isCovered(index.value)) return entryAt(parts, index.value);
    // The values of the step change with the horizon, so it cannot have a case for each.
    if (index.kind === 'read' && index.slot !== this.signature.stepSlot) {
      const codes = this.signature.codes[index.slot];
      if (codes.every(isCovered))
        return this.switch(
          index.slot,
          codes.map((code) => entryAt(parts, code)),
        );
    }
    const branches = [...entries.values(), ...(fallback ? [fallback] : [])];
    // One that may miss stays apart from its equals, so that its error has the right place.
    const place = fallback ? '' : origin?.offset;
    return this.intern(
      `[${place} ${index.id} ${[...entries.keys()].join()} ${idsOf(branches)}`,
      () => ({
        kind: 'lookup',
        index,
        entries,
        fallback,
        subject,
        origin,
        ...measure([index, ...branches], branches[0].isLabel, index.cost + dearest(branches)),
        hasLookup: true,
      }),
    );
  }

  distribution(family: FamilyName, operands: readonly Formula[], origin?: Origin): Formula {
    return this.intern(`${family} ${origin?.offset} ${idsOf(operands)}`, () => ({
      kind: 'distribution',
      family,
      operands,
      origin,
      ...measure(operands, false),
    }));
  }

  /** Takes at least one outcome. A certain one comes back as its plain value. */
  chance(given: readonly Outcome[], origin?: Origin): Formula {
    const possible = given.filter(({ probability }) => !isNumber(probability, 0));
    const outcomes = possible.length > 0 ? possible : given;
    if (outcomes.length === 1 && isNumber(outcomes[0].probability, 1)) return outcomes[0].value;
    const parts: Formula[] = [];
    for (const { value, probability } of outcomes) parts.push(value, probability);
    // One that may turn out wrong stays apart from its equals, so that its error has the right line.
    const place = isPlainlyValid(outcomes) ? '' : origin?.offset;
    return this.intern(`~${place} ${idsOf(parts)}`, () => ({
      kind: 'chance',
      outcomes,
      origin,
      ...measure(parts, outcomes[0].value.isLabel),
    }));
  }

  /**
   * A chance among constants, with valid probabilities that are not 0. It is not shared with its
   * equals: looking for them would double the time and memory that a table of millions takes.
   */
  unsharedChance(values: readonly Formula[], probabilities: readonly number[]): Formula {
    return {
      kind: 'chance',
      outcomes: values.map((value, at) => ({
        value,
        probability: constant(probabilities[at], false),
      })),
      id: formulaCount++,
      isLabel: values[0].isLabel,
      hasLookup: false,
      lastSlot: -1,
      depth: 2,
      cost: 1 + 2 * values.length,
    };
  }

  private withoutNeutrals(operator: BinaryOperator, given: readonly Formula[]): readonly Formula[] {
    if (operator === '+' || operator === '*') {
      if (operator === '*' && given.some((operand) => isNumber(operand, 0)))
        return [this.number(0)];
      const neutral = operator === '+' ? 0 : 1;
      const kept = given.filter((operand) => !isNumber(operand, neutral));
      return kept.length > 0 ? kept : [this.number(neutral)];
    }
    if (operator !== '&&' && operator !== '||') return given;
    const decisive = operator === '||';
    if (given.some((part) => part.kind === 'constant' && isTrue(part.value) === decisive)) {
      return [this.number(Number(decisive))];
    }
    const open = given.filter((operand) => operand.kind !== 'constant');
    // A lone operand may be any number, and the result must still be 0 or 1.
    const isEnough = open.length > 1 || (open.length === 1 && this.isTruthValue(open[0]));
    return isEnough ? open : [...open, this.number(Number(!decisive))];
  }

  private isTruthValue(formula: Formula): boolean {
    if (formula.kind === 'read') {
      return typeof this.signature.variableAt(formula.slot).values[0] === 'boolean';
    }
    return (
      (formula.kind === 'unary' || formula.kind === 'binary') &&
      TRUTH_OPERATORS.has(formula.operator)
    );
  }

  private intern(key: string, make: () => Formula): Formula {
    let formula = this.known.get(key);
    if (!formula) this.known.set(key, (formula = make()));
    return formula;
  }
}

const TRUTH_OPERATORS = new Set(['!', '==', '!=', '<', '<=', '>', '>=', '&&', '||']);

export function isNumber(formula: Formula, value: number): boolean {
  return formula.kind === 'constant' && !formula.isLabel && formula.value === value;
}

/** Whether the probabilities are numbers, none negative, that add up to 1. */
export function isPlainlyValid(outcomes: readonly Outcome[]): boolean {
  let total = 0;
  for (const { probability } of outcomes) {
    if (probability.kind !== 'constant' || probability.value < 0) return false;
    total += probability.value;
  }
  return Math.abs(total - 1) <= EXACT_TOTAL_SLACK;
}

function dearest(formulas: readonly Formula[]): number {
  return formulas.reduce((most, { cost }) => Math.max(most, cost), 0);
}

function lastSlotIn(formulas: readonly Formula[]): number {
  return formulas.reduce((last, { lastSlot }) => Math.max(last, lastSlot), -1);
}

function idsOf(formulas: readonly Formula[]): string {
  return formulas.map(({ id }) => id).join();
}

/** Spelt out, since a spread makes a larger object, and a table may have millions of these. */
function constant(value: number, isLabel: boolean): Formula {
  const id = formulaCount++;
  return {
    kind: 'constant',
    value,
    id,
    isLabel,
    hasLookup: false,
    lastSlot: -1,
    depth: 1,
    cost: 1,
  };
}

function measure(parts: readonly Formula[], isLabel: boolean, partsCost?: number): Measures {
  return {
    id: formulaCount++,
    isLabel,
    hasLookup: parts.some(({ hasLookup }) => hasLookup),
    lastSlot: lastSlotIn(parts),
    depth: 1 + parts.reduce((deepest, { depth }) => Math.max(deepest, depth), 0),
    cost: 1 + (partsCost ?? parts.reduce((total, { cost }) => total + cost, 0)),
  };
}
