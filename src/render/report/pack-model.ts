import { FormulaList } from '../../formats/policy/formula-record.js';
import type { Formula } from '../../model/formula.js';
import type { Problem } from '../../problem/problem.js';
import type { Term } from '../../problem/reward-terms.js';
import type { PackedAction, PackedModel, PackedTerm } from './page-data.js';

/**
 * The page works out action values from the model and the value function. A graph for each action
 * would be many times as large, and may not be computable where a table did the planning.
 */
export function packModel(problem: Problem): PackedModel {
  const { signature } = problem;
  const list = new FormulaList();
  const pack = (formula: Formula): number => list.add(formula);
  const packTerms = (terms: readonly Term[]): PackedTerm[] =>
    terms.map(({ weight, formula }) => [weight, pack(formula)]);

  const actions = problem.actions.map(({ when, reward, effects, coupled }): PackedAction => ({
    when: when && pack(when),
    reward: packTerms(reward),
    effects: Array.from(effects, ([target, { formula }]) => [target, pack(formula)]),
    coupled,
  }));
  const reward = packTerms([...problem.stateReward, ...problem.sharedReward]);
  return {
    draws: signature.draws,
    discount: problem.discount,
    stepCount: problem.staging?.stepAt(0),
    finalReward: problem.finalReward && pack(problem.finalReward),
    labels: signature.labels,
    formulas: list.records,
    reward,
    actions,
  };
}
