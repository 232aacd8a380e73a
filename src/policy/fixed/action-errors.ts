// What can go wrong when a way to act meets a state. States are value indices.
import { type ModelError, PolicyError } from '../../support/errors.js';
import { Evaluator } from '../../model/evaluator.js';
import type { ModelParts } from '../../model/model.js';
import { listSome } from '../../support/suggestion.js';
import type { FixedPolicy } from './fixed-policy.js';
import { deadEndError } from '../../problem/problem.js';

export function notCoveredError(
  { signature }: ModelParts,
  { subject }: FixedPolicy,
  state: ArrayLike<number>,
): PolicyError {
  return new PolicyError(
    `${subject} has no action for the state ${signature.space.describe(state)}, which was not ` +
      'planned. Plan this model with --all-states (allStates: true in the library) to cover it.',
  );
}

/** For an action that is not allowed, or for none in a state that is not terminal. */
export function badActionError(
  parts: ModelParts,
  { subject }: FixedPolicy,
  state: ArrayLike<number>,
  action?: number,
): ModelError | PolicyError {
  const { signature, actions } = parts;
  const evaluator = new Evaluator(signature);
  evaluator.load(state);
  const allowed = actions.filter(({ when }) => !when || evaluator.holds(when.formula));
  if (allowed.length === 0) return deadEndError(parts, state);
  return new PolicyError(
    `${subject} chooses ${action === undefined ? 'no action' : actions[action].name} in the state ` +
      `${signature.space.describe(state)}, which allows ${listSome(allowed.map(({ name }) => name))}.`,
  );
}
