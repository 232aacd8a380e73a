import { UNMETERED } from '../../support/meter.js';
import { Mistakes } from '../../support/mistakes.js';
import { Model } from '../../model/model.js';
import { ActionSets } from '../action-sets.js';
import { Allowance } from '../../support/budget.js';
import { endlessError } from '../../problem/validation/endless.js';
import { problemOf } from '../../problem/problem.js';
import { Reachability } from './reachability.js';

/** About a second. What a longer search would find is left to planning. */
const MOST_WORK = 1.5e7;

/** Throws what planning would find before its first backup: no end, a dead end, a broken invariant. */
export function checkPlannable(model: Model): void {
  const { invariants, actions } = model.parts;
  const mistakes = new Mistakes();
  const endless = endlessError(model.parts);
  if (endless) mistakes.add(endless);
  if (invariants?.length || actions.every(({ when }) => when)) {
    mistakes.attempt(() => searchStates(model));
  }
  mistakes.throwIfAny();
}

function searchStates({ parts }: Model): void {
  // Rewards and the discount have no bearing on where the model can go.
  const actions = parts.actions.map((action) => ({
    ...action,
    reward: undefined,
    cost: undefined,
  }));
  const moves = { ...parts, actions, reward: undefined, goals: [], discount: undefined };
  const problem = problemOf(new Model(moves, []));
  const allowance = new Allowance(UNMETERED);
  const reachability = new Reachability(problem, false, new ActionSets(problem.actions.length), allowance);
  allowance.attempt(MOST_WORK, () => reachability.reach());
}
