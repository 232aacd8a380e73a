import type { Evaluator } from '../../model/evaluator.js';
import { EXACT_TOTAL_SLACK } from '../../model/formula-builder.js';
import type { Formula, Lookup } from '../../model/formula.js';
import type { Signature } from '../../model/signature.js';
import { kindOf, type Value } from '../../model/variable.js';
import { argumentFault } from '../../probability/families.js';
import { significant } from '../../support/numbers.js';
import { listRange } from '../../support/suggestion.js';

export const FINE = 0;
export const RESCALED = 1;
export const WRONG = 2;

/** How the subject of a lookup begins, if that was written as a switch. */
export const SWITCH = 'the switch';
/** The subject of a lookup whose index says whether the last case of a switch matches. */
export const LAST_CASE = 'the last case';

const RESCALED_TOTAL_SLACK = 0.002;
/** As in 1 − 0.9 − 0.1. */
const ROUNDING = 1e-12;

export function judgeProbability(probability: number): number {
  return probability >= -ROUNDING ? FINE : WRONG;
}

export function judgeTotal(total: number): number {
  const gap = Math.abs(total - 1) - ROUNDING;
  if (gap <= EXACT_TOTAL_SLACK) return FINE;
  return gap <= RESCALED_TOTAL_SLACK ? RESCALED : WRONG;
}

export function judgeOutcome(index: number, probability: number): number {
  return index < 0 && probability > ROUNDING ? WRONG : FINE;
}

/** Whether an effect's ending is invalid in the evaluator's state. */
export function isWrong(
  signature: Signature,
  evaluator: Evaluator,
  ending: Formula,
  slot: number,
): boolean {
  const indexOf = (value: Formula): number => signature.indexOfCode(slot, evaluator.value(value));
  if (ending.kind === 'distribution') {
    const args = ending.operands.map((operand) => evaluator.value(operand));
    return argumentFault(ending.family, args, signature.codes[slot]) !== undefined;
  }
  if (ending.kind !== 'chance') return indexOf(ending) < 0;
  let total = 0;
  for (const outcome of ending.outcomes) {
    const probability = evaluator.value(outcome.probability);
    if (judgeProbability(probability) === WRONG) return true;
    if (judgeOutcome(indexOf(outcome.value), probability) === WRONG) return true;
    total += probability;
  }
  return judgeTotal(total) === WRONG;
}

/** What is the matter with an effect's ending in the evaluator's state: a fact, and the advice. */
export function describeFault(
  signature: Signature,
  evaluator: Evaluator,
  ending: Formula,
  slot: number,
): readonly [fact: string, advice: string] {
  const variable = signature.variableAt(slot);
  if (ending.kind === 'distribution') {
    const args = ending.operands.map((operand) => evaluator.value(operand));
    const fault = argumentFault(ending.family, args, signature.codes[slot]);
    return [
      `for ${variable.name}, ${fault}`,
      'Bound the argument with min and max, or rule that case out.',
    ];
  }
  const outcomes =
    ending.kind === 'chance'
      ? ending.outcomes.map(
          ({ value, probability }) => [value, evaluator.value(probability)] as const,
        )
      : [[ending, 1] as const];
  const total = outcomes.reduce((sum, [, probability]) => sum + probability, 0);
  // RDDL's reader marks a probability outside 0 to 1 in this way, before it is mixed with others.
  if (outcomes.some(([, probability]) => Number.isNaN(probability))) {
    return [
      `a probability for ${variable.name} is not a number from 0 to 1`,
      'Each must be from 0 to 1: look for one that leaves that range, or for 0 / 0.',
    ];
  }
  for (const [value, probability] of outcomes) {
    if (judgeProbability(probability) === WRONG) {
      // Of a coin only one side is written, and that may be the one above 1.
      const above = outcomes.find(([, other]) => other > 1);
      const isCoin = above && outcomes.length === 2 && judgeTotal(total) === FINE;
      const sides = isCoin ? `${significant(above[1], 10)} and another ` : '';
      return [
        `a probability for ${variable.name} is ${sides}${significant(probability, 10)} ` +
          `(the total is ${significant(total, 10)})`,
        'Each must be from 0 to 1.',
      ];
    }
    const code = evaluator.value(value);
    if (judgeOutcome(signature.indexOfCode(slot, code), probability) === WRONG) {
      const given = kindOf(variable) === 'label' ? signature.labels[code] : significant(code, 10);
      return [
        `${variable.name} would become ${given}`,
        `That is outside its values: ${listRange(variable.values)}. ` +
          'Keep it within them, or add that value.',
      ];
    }
  }
  return [
    `the probabilities for ${variable.name} add up to ${significant(total, 10)}`,
    judgeTotal(total) === RESCALED ? 'They were rescaled to 1.' : 'They must add up to 1.',
  ];
}

/** What is the matter with a lookup that finds no entry in the evaluator's state. */
export function describeMiss(
  { labels }: Signature,
  evaluator: Evaluator,
  { index, entries, subject }: Lookup,
): readonly [fact: string, advice: string] {
  const valueOf = (code: number): Value => (index.isLabel ? labels[code] : significant(code, 10));
  const code = evaluator.value(index);
  const keys = [...entries.keys()].map(valueOf);
  if (subject === LAST_CASE)
    return [`${SWITCH} has no case that matches`, 'Add the missing cases, or a default.'];
  if (subject.startsWith(SWITCH))
    return [
      `${subject} has no case for ${valueOf(code)}`,
      'Add the missing cases, or a "default".',
    ];
  // As 0.07 * 100 misses 7.
  const isNearMiss = keys.includes(valueOf(code));
  const advice = isNearMiss
    ? 'Floating point is not exact: use round().'
    : 'Keep the index among them, or rule that case out with "? :".';
  return [
    `${subject} has no entry for the index ${isNearMiss ? code : valueOf(code)}`,
    `It has entries for ${listRange(keys)}. ${advice}`,
  ];
}

/** Whether an ending's probabilities are plain numbers, and wrong. */
export function hasWrongNumbers(ending: Formula): boolean {
  if (ending.kind === 'distribution')
    return ending.operands.every(({ kind }) => kind === 'constant');
  if (ending.kind !== 'chance') return false;
  let total = 0;
  for (const { probability } of ending.outcomes) {
    if (probability.kind !== 'constant') return false;
    if (judgeProbability(probability.value) === WRONG) return true;
    total += probability.value;
  }
  return judgeTotal(total) === WRONG;
}
