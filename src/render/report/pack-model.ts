import { type Formula, partsOf } from '../../model/formula.js';
import type { Signature } from '../../model/signature.js';
import { type Action, ancestorsOf, type Problem } from '../../problem/problem.js';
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
  const packTerms = (terms: readonly Term[], action?: Action): PackedTerm[] =>
    terms.map(({ weight, formula }) => [
      weight,
      pack(formula),
      action ? ancestorsOf(signature, action, formula) : [],
    ]);

  const actions = problem.actions.map((action): PackedAction => {
    const { shared, own } = splitAncestors(signature, action);
    return {
      when: action.when && pack(action.when),
      reward: packTerms(action.reward, action),
      shared,
      effects: Array.from(action.effects, ([target, { formula }]) => [
        target,
        pack(formula),
        own.get(target) ?? [],
      ]),
    };
  });
  const reward = packTerms([...problem.stateReward, ...problem.sharedReward]);
  return { draws: signature.draws, discount: problem.discount, formulas, reward, actions };
}

function detailOf(formula: Formula): string {
  if ('operator' in formula) return formula.operator;
  if ('slot' in formula) return String(formula.slot);
  return formula.kind === 'constant' ? String(formula.value) : '';
}

/** A draw that moves a single variable is that variable's own affair: it ties no others together. */
function splitAncestors(
  signature: Signature,
  action: Action,
): { shared: number[]; own: Map<number, number[]> } {
  const ancestors = [...action.effects]
    .filter(([target]) => !signature.isDraw(target))
    .map(([target, { formula }]) => [target, ancestorsOf(signature, action, formula)] as const);
  const seen = new Set<number>();
  const shared = new Set<number>();
  for (const target of ancestors.flatMap(([, targets]) => targets)) {
    (seen.has(target) || !signature.isDraw(target) ? shared : seen).add(target);
  }
  return {
    shared: action.coupled.filter((target) => shared.has(target)),
    own: new Map(ancestors.map(([target, all]) => [target, all.filter((one) => !shared.has(one))])),
  };
}
