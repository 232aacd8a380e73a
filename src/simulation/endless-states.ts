import type { Model } from '../model/model.js';
import type { State } from '../model/variable.js';
import { chosenDistribution } from '../policy/fixed/action-distribution.js';
import { type Behaviour, fixedPolicyOf } from '../policy/fixed/behaviour.js';
import { Policy } from '../policy/policy.js';
import { StateList } from '../policy/state-list.js';
import { canList } from '../problem/action-space.js';
import { isTerminal } from '../problem/conditions.js';
import { problemOf } from '../problem/problem.js';
import { Stepper } from '../problem/stepper.js';
import { Allowance } from '../support/budget.js';
import { FmdpError } from '../support/errors.js';
import { UNMETERED } from '../support/meter.js';

/** For all searches together: some tenths of a second. */
const MOST_WORK = 2e6;

/**
 * Those of some states from which a behaviour provably never reaches a terminal state. It lists all
 * that can follow each, and leaves out those for which that takes too long.
 * @param model Without a horizon.
 */
export function endlessAmong(
  model: Model,
  behaviour: Behaviour,
  states: readonly State[],
): State[] {
  if (!model.parts.terminal) return [...states];
  if (states.length === 0 || !canList(model.parts)) return [];
  if (behaviour instanceof Policy && behaviour.kind === 'anytime') return [];
  const problem = problemOf(model, { objective: 'total', discount: 1 });
  const { space } = problem.signature;
  const fixedPolicy = fixedPolicyOf(model, behaviour);
  const rule = fixedPolicy.ruleAt(Infinity);
  const allowance = new Allowance(UNMETERED);
  const stepper = new Stepper(problem, (work) => allowance.spend(work));
  const [endless, ending] = [new StateList(space.sizes), new StateList(space.sizes)];

  const isEndless = (start: Int32Array): boolean => {
    const reached = new StateList(space.sizes);
    reached.add(start);
    for (let index = 0; index < reached.count; index++) {
      const state = reached.stateAt(index);
      if (endless.at(state)) continue;
      stepper.evaluator.load(state);
      if (ending.at(state) || isTerminal(problem, stepper.evaluator)) {
        ending.add(start);
        return false;
      }
      const { indices } = chosenDistribution(problem, fixedPolicy, rule, stepper.evaluator);
      for (const action of indices) {
        stepper.forEachSuccessor(problem.actions[action], (next) => {
          allowance.spend(next.length);
          reached.add(next);
        });
      }
    }
    for (let index = 0; index < reached.count; index++) endless.add(reached.stateAt(index));
    return true;
  };

  try {
    allowance.attempt(MOST_WORK, () => states.filter((state) => isEndless(space.encode(state))));
  } catch (error) {
    // A fault of the behaviour in a state that no episode came to leaves the question open.
    if (!(error instanceof FmdpError)) throw error;
  }
  return states.filter((state) => endless.at(space.encode(state)));
}
