// The conjuncts of a condition on choices, in the form that a count over the choices needs.
import type { Evaluator } from './evaluator.js';
import type { FormulaBuilder } from './formula-builder.js';
import { type Formula, slotsOf } from './formula.js';
import { compare, COMPARISONS, Intervals, magnitudeOf, rangeOf } from './interval.js';
import type { BinaryOperator } from './operators.js';
import { substitution } from './substitution.js';

/** Shared sums must not multiply the work. */
const MOST_SPLITS = 10_000;

/** By slot: the value indices that a choice can still take. */
export type Domains = ReadonlyMap<number, readonly number[]>;

/** The status of a constraint that holds, or fails, whatever the other choices are. */
export const [MET, BROKEN] = [Infinity, -Infinity];

/** Its status is a number that says all that the choices so far mean for those to come. */
export interface Constraint {
  readonly start: number;
  /** The status once the slot has the value at this position of its domain. */
  after(status: number, slot: number, position: number): number;
}

export function conjunctsOf(condition: Formula): Formula[] {
  const isAnd = (part: Formula): boolean => part.kind === 'binary' && part.operator === '&&';
  const all = new Set([condition]);
  for (const part of all)
    if (part.kind === 'binary' && isAnd(part)) for (const inner of part.operands) all.add(inner);
  return [...all].filter((part) => !isAnd(part));
}

/** Any formula. The status stands for what is left of it. */
export function formulaConstraint(
  whole: Formula,
  domains: Domains,
  builder: FormulaBuilder,
  spend: (work: number) => void,
): Constraint {
  const intervals = new Intervals(builder.signature);
  const rests = new Map([[whole.id, whole]]);
  const known = new Map<string, number>();
  return {
    start: whole.id,
    after(status, slot, position) {
      const key = `${status} ${slot} ${position}`;
      if (!known.has(key)) {
        const fixed = new Map([[slot, domains.get(slot)![position]]]);
        const rest = substitution(builder, fixed)(rests.get(status)!);
        spend(rest.cost);
        rests.set(rest.id, rest);
        known.set(key, statusOf(intervals.truthOf(rest), rest.id));
      }
      return known.get(key)!;
    },
  };
}

/**
 * A comparison of sums whose terms each read one choice, such as `sum(fix) <= 10`. The status is the
 * sum so far. Undefined for any other formula, and where the order of adding could change the sum.
 * @param order The formula's slots, in the order in which they will be set.
 */
export function sumConstraint(
  formula: Formula,
  order: readonly number[],
  domains: Domains,
  evaluator: Evaluator,
): Constraint | undefined {
  if (formula.kind !== 'binary' || !COMPARISONS.has(formula.operator)) return undefined;
  const amounts = new Map(order.map((slot) => [slot, domains.get(slot)!.map(() => 0)]));
  let [start, size, splits] = [0, 0, 0];
  const add = (part: Formula, weight: number): boolean => {
    const [slot, other] = slotsOf(part);
    if (other !== undefined)
      return (
        splits++ < MOST_SPLITS && !!summandsOf(part)?.every(([it, by]) => add(it, weight * by))
      );
    const values = (domains.get(slot) ?? [0]).map((index) => {
      if (slot !== undefined) evaluator.set(slot, index);
      return evaluator.value(part);
    });
    if (slot === undefined) start += weight * values[0];
    else values.forEach((value, at) => (amounts.get(slot)![at] += weight * value));
    size += Math.abs(weight) * magnitudeOf(rangeOf(values));
    return values.every(Number.isInteger) && Number.isSafeInteger(size);
  };
  const [left, right, third] = formula.operands;
  if (third || !add(left, 1) || !add(right, -1)) return undefined;
  return comparedSum(formula.operator, start, amounts);
}

function summandsOf(formula: Formula): (readonly [Formula, weight: number])[] | undefined {
  if (formula.kind === 'unary' && formula.operator === 'negate') return [[formula.operand, -1]];
  if (formula.kind !== 'binary') return undefined;
  const { operator, operands } = formula;
  if (operator === '+') return operands.map((operand) => [operand, 1]);
  const at = operands.findIndex(({ kind }) => kind === 'constant');
  const factor = operands[at];
  if (operator !== '*' || operands.length > 2 || factor?.kind !== 'constant') return undefined;
  return Number.isInteger(factor.value) ? [[operands[1 - at], factor.value]] : undefined;
}

function comparedSum(
  operator: BinaryOperator,
  start: number,
  amounts: ReadonlyMap<number, readonly number[]>,
): Constraint {
  const zero = { min: 0, max: 0 };
  /** By slot: what those after it can add. */
  const rests = new Map<number, typeof zero>();
  let rest = zero;
  for (const [slot, own] of [...amounts].reverse()) {
    rests.set(slot, rest);
    const { min, max } = rangeOf(own);
    rest = { min: rest.min + min, max: rest.max + max };
  }
  return {
    start,
    after(status, slot, position) {
      const sum = status + amounts.get(slot)![position];
      const { min, max } = rests.get(slot)!;
      return statusOf(compare(operator, { min: sum + min, max: sum + max }, zero), sum);
    },
  };
}

function statusOf(truth: boolean | undefined, open: number): number {
  return truth === undefined ? open : truth ? MET : BROKEN;
}
