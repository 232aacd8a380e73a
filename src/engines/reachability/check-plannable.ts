import { CombinationSearch } from '../../model/combinations.js';
import { FormulaBuilder } from '../../model/formula-builder.js';
import { slotsOf } from '../../model/formula.js';
import { isListable } from '../../model/listing.js';
import { Model } from '../../model/model.js';
import type { ActionParts, ModelParts } from '../../model/parts.js';
import { problemOf, withoutRewards } from '../../problem/problem.js';
import { endlessError, horizonError } from '../../problem/validation/endless.js';
import { Allowance } from '../../support/budget.js';
import { UNMETERED } from '../../support/meter.js';
import { Mistakes } from '../../support/mistakes.js';
import { ActionSets } from '../action-sets.js';
import { Reachability } from './reachability.js';

/** About a second. What a longer search would find is left to planning. */
const MOST_WORK = 1.5e7;

/** Throws what planning would find before its first backup: no end, a dead end, a broken invariant. */
export function checkPlannable(model: Model): void {
  const { invariants, actions } = model.parts;
  const mistakes = new Mistakes();
  const endless = endlessError(model.parts);
  if (endless) mistakes.add(endless);
  const isListed = isListable(model.parts) && mistakes.attempt(() => model.actions);
  const mayFail =
    isListed &&
    (invariants?.length || !actions.some((action) => isAlwaysPossible(action, model.parts)));
  if (mayFail && !(model.horizon === undefined && horizonError(model.parts))) {
    mistakes.attempt(() => searchStates(model));
  }
  mistakes.throwIfAny();
}

/** Whether the action, or some combination of its choices, is allowed whatever the state. */
function isAlwaysPossible({ when, choices }: ActionParts, { signature }: ModelParts): boolean {
  if (!when) return true;
  if (!choices || slotsOf(when.formula).some((slot) => slot < signature.choiceSlot(0)))
    return false;
  const search = new CombinationSearch(new FormulaBuilder(signature));
  return Boolean(search.find(choices, when.formula)?.count);
}

function searchStates({ parts }: Model): void {
  // Rewards and the discount have no bearing on where the model can go.
  const moves = { ...withoutRewards(parts), objective: undefined, discount: undefined };
  const problem = problemOf(new Model(moves, []));
  const allowance = new Allowance(UNMETERED);
  const reachability = new Reachability(
    problem,
    false,
    new ActionSets(problem.actions.length),
    allowance,
  );
  allowance.attempt(MOST_WORK, () => reachability.reach());
}
