import { type Formula, partsOf } from '../../model/formula.js';
import type { Problem } from '../../problem/problem.js';
import type { Term } from '../../problem/reward-terms.js';
import type { PackedAction, PackedFormula, PackedModel, PackedTerm } from './page-data.js';

/**
 * The page works out action values from the model and the value function. A graph for each action
 * would be many times as large, and may not be computable where a table did the planning.
 */
export function packModel(problem: Problem): PackedModel {
  const { signature } = problem;
  const formulas: PackedFormula[] = [];
  const indices = new Map<Formula, number>();
  const pack = (formula: Formula): number => {
    if (!indices.has(formula)) {
      const { kind, depth, cost } = formula;
      const parts = partsOf(formula).map(pack);
      indices.set(formula, formulas.length);
      formulas.push([kind, detailOf(formula), depth, Math.min(cost, 1e9), ...parts]);
    }
    return indices.get(formula)!;
  };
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
    formulas,
    reward,
    actions,
  };
}

function detailOf(formula: Formula): string {
  if ('operator' in formula) return formula.operator;
  if ('slot' in formula) return String(formula.slot);
  if (formula.kind === 'distribution') return formula.family;
  if (formula.kind === 'lookup') return [...formula.entries.keys()].join();
  return formula.kind === 'constant' ? String(formula.value) : '';
}
