import { readFormulas } from '../../../formats/policy/formula-record.js';
import { Signature } from '../../../model/signature.js';
import type { Variable } from '../../../model/variable.js';
import type { LookaheadProblem } from '../../../policy/action-values.js';
import type { Problem } from '../../../problem/problem.js';
import type { Term } from '../../../problem/reward-terms.js';
import type { PackedModel, PackedTerm } from '../page-data.js';

export type UnpackedModel = LookaheadProblem & Pick<Problem, 'finalReward'>;

/** Undoes `packModel`. */
export function unpackModel(variables: readonly Variable[], model: PackedModel): UnpackedModel {
  const signature = new Signature(variables, model.draws, model);
  const { formulas } = readFormulas(model.formulas, signature);
  const terms = (packed: readonly PackedTerm[]): Term[] =>
    packed.map(([weight, at]) => ({ weight, formula: formulas[at] }));
  return {
    signature,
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
