// Why a way to act cannot be followed in a problem.
import type { Problem } from '../../problem/problem.js';
import { Stepper } from '../../problem/stepper.js';
import { PolicyError } from '../../support/errors.js';
import { greatest } from '../greatest.js';
import type { Reach, StateFunction } from '../policy-data.js';
import type { DecisionRule, FixedPolicy } from './fixed-policy.js';

export function checkCovers(
  { covered, subject }: FixedPolicy,
  problem: Problem,
  reach: Reach,
): void {
  if (!covered) return;
  const { space } = problem.signature;
  const { score, state } = greatest(space.sizes, reach.set, [covered, covered], (isIn) => 1 - isIn);
  if (score === 0) return;
  throw new PolicyError(
    `${subject} does not cover the state ${space.describe(state)}. If it was made for this ` +
      'model, plan it again with --all-states (allStates: true in the library).',
  );
}

/** @param values Of a backup, which has minus infinity where the choice could not be made. */
export function stuckError(
  { subject }: FixedPolicy,
  { codes, distributions, amongAllowed }: DecisionRule,
  problem: Problem,
  reach: Reach,
  values: StateFunction,
): PolicyError | undefined {
  const { space } = problem.signature;
  const { state } = greatest(space.sizes, reach.set, [values, values], (value) => -value);
  const stepper = new Stepper(problem, () => undefined);
  stepper.evaluator.load(state);
  const actions = distributions[codes.at(state)].indices.map((action) => problem.actions[action]);
  const place = `in the state ${space.describe(state)}`;
  if (actions.length === 0) {
    return new PolicyError(
      `${subject} has no action ${place}, which is not terminal. It may be for another model.`,
    );
  }
  const forbidden = actions.find((action) => !stepper.allows(action));
  if (!forbidden || amongAllowed) return undefined;
  return new PolicyError(
    `${subject} chooses "${forbidden.name}" ${place}, where that action is not allowed. ` +
      `Choose another there, or widen the action's condition.`,
  );
}
