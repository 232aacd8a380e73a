import { OptionError, QueryError } from '../support/errors.js';
import { Evaluator } from '../model/evaluator.js';
import { listSome } from '../support/suggestion.js';
import type { State } from '../model/variable.js';
import type { Rule } from '../policy/fixed/rule.js';
import type { Policy } from '../policy/policy.js';
import { Random } from '../probability/random.js';
import { notAllowedError } from '../policy/fixed/faults.js';

/** Apart from the simulator's, so that actions and outcomes are independent. */
export const ACTION_STREAM = 1;
/** An evaluator keeps each distribution that it meets, so it is replaced after this many. */
const MOST_LOTTERIES = 4096;

/** Chooses an action, or none where it takes the state for terminal. */
export type Actor<S, A> = (
  state: S,
  allowed: readonly A[] | undefined,
  stepsLeft: number,
) => A | undefined;

export function randomActor<S extends State, A>(seed: number): Actor<S, A> {
  const random = new Random(seed, ACTION_STREAM);
  return (state, allowed) => {
    if (!allowed) {
      throw new OptionError(
        'To act at random, give the option "actions", or the environment an allowedActions().',
      );
    }
    if (allowed.length > 0) return random.pick(allowed);
    throw new QueryError(`No action is allowed in the state ${describeState(state)}.`);
  };
}

export function policyActor<S extends State, A extends string>(policy: Policy<S, A>): Actor<S, A> {
  return (state, allowed, stepsLeft) => {
    const best = policy.actions(state, policy.horizon && stepsLeft);
    if (!allowed || best.length === 0) return best[0];
    const action = best.find((name) => allowed.includes(name));
    if (action !== undefined) return action;
    const advice = ' It may have been made for another model.';
    throw notAllowedError('The policy', listSome(best), describeState(state), allowed, advice);
  };
}

export function ruleActor<S extends State, A extends string>(
  rule: Rule,
  seed: number,
): Actor<S, A> {
  const { signature, formula, slot } = rule;
  const random = new Random(seed, ACTION_STREAM);
  let evaluator = new Evaluator(signature);
  return (state, allowed) => {
    if (evaluator.lotteries.all.length > MOST_LOTTERIES) evaluator = new Evaluator(signature);
    evaluator.load(signature.space.encode(state));
    const { indices, probabilities } = evaluator.lottery(formula, slot);
    const actions = indices.map((index) => rule.actionNames[index] as A);
    const forbidden = allowed && actions.find((action) => !allowed.includes(action));
    if (forbidden === undefined) return actions[random.sample(probabilities)];
    throw notAllowedError('The rule', forbidden, describeState(state), allowed!);
  };
}

export function describeState(state: State): string {
  return Object.entries(state)
    .map(([name, value]) => `${name}=${value}`)
    .join(',');
}
