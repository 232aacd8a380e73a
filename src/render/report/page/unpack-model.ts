import type { Formula } from '../../../model/formula.js';
import { Signature } from '../../../model/signature.js';
import type { Variable } from '../../../model/variable.js';
import type { LookaheadProblem } from '../../../policy/action-values.js';
import type { Problem } from '../../../problem/problem.js';
import type { Term } from '../../../problem/reward-terms.js';
import type { PackedFormula, PackedModel, PackedTerm } from '../page-data.js';

export type UnpackedModel = LookaheadProblem & Pick<Problem, 'finalReward'>;

/** Undoes `packModel`. */
export function unpackModel(variables: readonly Variable[], model: PackedModel): UnpackedModel {
  const formulas: Formula[] = [];
  for (const packed of model.formulas) formulas.push(unpack(packed, formulas));
  const terms = (packed: readonly PackedTerm[]): Term[] =>
    packed.map(([weight, at]) => ({ weight, formula: formulas[at] }));
  return {
    signature: new Signature(variables, model.draws, { stepCount: model.stepCount }),
    finalReward: model.finalReward === undefined ? undefined : formulas[model.finalReward],
    discount: model.discount,
    stateReward: terms(model.reward),
    sharedReward: [],
    actions: model.actions.map(({ when, reward, effects, coupled }) => ({
      name: '',
      when: when === undefined ? undefined : formulas[when],
      reward: terms(reward),
      effects: new Map(effects.map(([target, at]) => [target, { formula: formulas[at] }])),
      coupled,
    })),
  };
}

function unpack(packed: PackedFormula, earlier: readonly Formula[]): Formula {
  const [kind, detail, depth, cost, ...indices] = packed;
  const parts = indices.map((index) => earlier[index]);
  const [first, second, third] = parts;
  const fields: Record<Formula['kind'], () => object> = {
    constant: () => ({ value: Number(detail) }),
    read: () => ({ slot: Number(detail) }),
    unary: () => ({ operator: detail, operand: first }),
    binary: () => ({ operator: detail, operands: parts }),
    if: () => ({ condition: first, whenTrue: second, whenFalse: third }),
    switch: () => ({ slot: Number(detail), cases: parts }),
    lookup: () => {
      const keys = detail.split(',');
      const entries = new Map(keys.map((key, at) => [Number(key), parts[1 + at]]));
      return { index: first, entries, fallback: parts.at(1 + keys.length) };
    },
    distribution: () => ({ family: detail, operands: parts }),
    chance: () => ({
      outcomes: parts.flatMap((value, at) => (at % 2 ? [] : { value, probability: parts[at + 1] })),
    }),
  };
  return { id: earlier.length, kind, isLabel: false, depth, cost, ...fields[kind]() } as Formula;
}
