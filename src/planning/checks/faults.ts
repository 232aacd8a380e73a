import type { Evaluator } from '../../model/evaluator.js';
import { EXACT_TOTAL_SLACK } from '../../model/formula-builder.js';
import type { Formula } from '../../model/formula.js';
import type { Signature } from '../../model/signature.js';
import { listSome } from '../../model/suggestion.js';
import { kindOf } from '../../model/variable.js';

export const FINE = 0;
export const RESCALED = 1;
export const WRONG = 2;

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

/** What is the matter with an effect's ending in the evaluator's state: a fact, and the advice. */
export function describeFault(
  signature: Signature,
  evaluator: Evaluator,
  ending: Formula,
  slot: number,
): readonly [fact: string, advice: string] {
  const variable = signature.variableAt(slot);
  const outcomes =
    ending.kind === 'chance'
      ? ending.outcomes.map(
          ({ value, probability }) => [value, evaluator.value(probability)] as const,
        )
      : [[ending, 1] as const];
  const total = outcomes.reduce((sum, [, probability]) => sum + probability, 0);
  for (const [value, probability] of outcomes) {
    if (judgeProbability(probability) === WRONG) {
      return [
        `a probability for ${variable.name} is ${shown(probability)} (the total is ${shown(total)})`,
        'Each must be from 0 to 1.',
      ];
    }
    const code = evaluator.value(value);
    if (judgeOutcome(signature.indexOfCode(slot, code), probability) === WRONG) {
      const given = kindOf(variable) === 'label' ? signature.labels[code] : shown(code);
      return [
        `${variable.name} would become ${given}`,
        `That is outside its values: ${listSome(variable.values)}.`,
      ];
    }
  }
  return [
    `the probabilities for ${variable.name} add up to ${shown(total)}`,
    judgeTotal(total) === RESCALED ? 'They were rescaled to 1.' : 'They must add up to 1.',
  ];
}

function shown(value: number): number {
  return Number(value.toPrecision(10));
}
