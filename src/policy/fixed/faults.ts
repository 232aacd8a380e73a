// Why a fixed policy cannot be followed. States are value indices.
import { Evaluator } from '../../model/evaluator.js';
import { type ModelParts, stepReader } from '../../model/parts.js';
import { allowedNames, isAllowed } from '../../problem/conditions.js';
import { deadEndError, type Problem } from '../../problem/problem.js';
import { type ModelError, PolicyError } from '../../support/errors.js';
import { listSome } from '../../support/suggestion.js';
import { greatest } from '../greatest.js';
import type { Reach, StateFunction } from '../policy-data.js';
import type { DecisionRule, FixedPolicy } from './fixed-policy.js';

export function checkCovers(
  { covered, lost, subject }: FixedPolicy,
  problem: Problem,
  reach: Reach,
): void {
  if (!covered) return;
  const { space } = problem.signature;
  const { score, state } = greatest(
    space.sizes,
    reach.set,
    [covered, lost ?? covered],
    (isIn, isLost) => 1 - Math.max(isIn, isLost),
  );
  if (score === 0) return;
  throw new PolicyError(
    `${subject} does not cover the state ${space.describe(state)}. If it was made for this ` +
      'model, plan it again with --all-states (allStates: true in the library).',
  );
}

/** @param values Of a backup, which has minus infinity where the decision rule cannot be followed. */
export function stuckError(
  { subject }: FixedPolicy,
  rule: DecisionRule,
  problem: Problem,
  reach: Reach,
  values: StateFunction,
): PolicyError | undefined {
  const { codes, distributions, amongAllowed } = rule;
  const { space } = problem.signature;
  const { state } = greatest(space.sizes, reach.set, [values, values], (value) => -value);
  const evaluator = new Evaluator(problem.signature);
  evaluator.load(state);
  const actions = distributions[codes.at(state)].indices.map((action) => problem.actions[action]);
  const place = `in the state ${placeOf(problem, rule, state)}`;
  const forbidden =
    actions.length === 0
      ? unlistedChoice(problem, rule, state)
      : actions.find((action) => !isAllowed(action, evaluator))?.name;
  if (actions.length === 0 && forbidden === undefined) {
    return new PolicyError(
      `${subject} has no action ${place}, which is not terminal. It may be for another model.`,
    );
  }
  if (forbidden === undefined || amongAllowed) return undefined;
  return new PolicyError(
    `${subject} chooses "${forbidden}" ${place}, where that action is not allowed. ` +
      `Choose another there, or widen the action's condition.`,
  );
}

export function notCoveredError(
  { signature }: ModelParts | Problem,
  { subject, lost }: FixedPolicy,
  state: ArrayLike<number>,
): PolicyError {
  const why = lost?.at(state)
    ? 'is worth minus infinity: from there, no policy is sure to reach a terminal state'
    : 'was not planned. Plan this model with --all-states (allStates: true in the library) to cover it';
  return new PolicyError(
    `${subject} has no action for the state ${signature.space.describe(state)}, which ${why}.`,
  );
}

/** For an action that is not allowed, or for none in a state that is not terminal. */
export function badActionError(
  parts: ModelParts | Problem,
  { subject }: FixedPolicy,
  rule: DecisionRule,
  state: ArrayLike<number>,
  action?: number,
): ModelError | PolicyError {
  const { signature, actions } = parts;
  const evaluator = new Evaluator(signature);
  evaluator.load(Array.from(state).slice(0, signature.sizes.length));
  const allowed = allowedNames(actions, evaluator);
  if (allowed.length === 0) return deadEndError(parts, state);
  const chosen =
    action === undefined
      ? (unlistedChoice(parts, rule, state) ?? 'no action')
      : actions[action].name;
  return notAllowedError(subject, chosen, placeOf(parts, rule, state), listSome(allowed));
}

/** @param allowed Some of the actions that are, in words. */
export function notAllowedError(
  subject: string,
  chosen: string,
  state: string,
  allowed: string,
  advice: string = '',
): PolicyError {
  return new PolicyError(
    `${subject} chooses ${chosen} in the state ${state}, which allows ${allowed || 'no action'}.${advice}`,
  );
}

/** The state, and the step if that matters. */
function placeOf(
  parts: ModelParts | Problem,
  rule: DecisionRule,
  state: ArrayLike<number>,
): string {
  const { space, stepSlot } = parts.signature;
  const own = 'formulas' in parts ? parts.step : stepReader(parts) && state[stepSlot!];
  const step = rule.step ?? own;
  return `${space.describe(state)}${step === undefined ? '' : ` at step ${step}`}`;
}

function unlistedChoice(
  { actions }: ModelParts | Problem,
  rule: DecisionRule,
  state: ArrayLike<number>,
): string | undefined {
  return rule.namesAt?.(state).find((name) => !actions.some((action) => action.name === name));
}
