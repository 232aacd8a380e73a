import { OptionError, PolicyError, QueryError } from '../support/errors.js';
import { listSome } from '../support/suggestion.js';
import type { State } from '../model/variable.js';
import { RuleEvaluator } from '../policy/fixed/rule-evaluator.js';
import type { Rule } from '../policy/fixed/rule.js';
import type { Policy } from '../policy/policy.js';
import type { ActionSpace } from '../problem/action-space.js';
import { Random } from '../probability/random.js';
import { notAllowedError } from '../policy/fixed/faults.js';

/** Apart from the simulator's, so that actions and outcomes are independent. */
export const ACTION_STREAM = 1;

/** The actions that a state allows, which may be too many to list. */
export interface Offer<A> {
  has(action: A): boolean;
  /** Each with the same probability; undefined if there is none. */
  pick(random: Random): A | undefined;
  /** Some of them, for a message. */
  describe(): string;
}

export function offerOf<A extends string>(allowed: readonly A[]): Offer<A> {
  return {
    has: (action) => allowed.includes(action),
    pick: (random) => random.pick(allowed),
    describe: () => listSome(allowed),
  };
}

/** For whichever state the evaluator of these actions holds when it is asked. */
export function offerIn<A extends string>(actions: ActionSpace): Offer<A> {
  return {
    has: (name) => actions.allows(actions.resolve(name)),
    pick: (random) => actions.nameOf(actions.sample(random)) as A,
    describe() {
      const allowed = actions.describe();
      if (allowed === '') throw actions.deadEndError();
      return allowed;
    },
  };
}

/** Chooses an action after so many steps, or none where it takes the state for terminal. */
export type Actor<S, A> = (state: S, allowed: Offer<A> | undefined, step: number) => A | undefined;

export function randomActor<S extends State, A>(seed: number): Actor<S, A> {
  const random = new Random(seed, ACTION_STREAM);
  return (state, allowed) => {
    if (!allowed) {
      throw new OptionError(
        'To act at random, give the option "actions", or the environment an allowedActions().',
      );
    }
    const action = allowed.pick(random);
    if (action !== undefined) return action;
    throw new QueryError(`No action is allowed in the state ${describeState(state)}.`);
  };
}

export function policyActor<S extends State, A extends string>(
  policy: Policy<S, A>,
  horizon: number = Infinity,
): Actor<S, A> {
  return (state, allowed, step) => {
    const best = policy.actions(
      state,
      policy.horizon && horizon < Infinity ? horizon - step : undefined,
    );
    if (!allowed || best.length === 0) return best[0];
    const action = best.find((name) => allowed.has(name));
    if (action !== undefined) return action;
    const advice = ' It may have been made for another model.';
    throw notAllowedError(
      'The policy',
      listSome(best),
      describeState(state),
      allowed.describe(),
      advice,
    );
  };
}

export function ruleActor<S extends State, A extends string>(
  rule: Rule,
  seed: number,
): Actor<S, A> {
  const { space } = rule.parts.signature;
  const random = new Random(seed, ACTION_STREAM);
  const evaluator = new RuleEvaluator(rule);
  return (state, allowed, step) => {
    const { combinations, probabilities } = evaluator.at(space.encode(state), step);
    const actions = combinations.map((made) => evaluator.nameOf(made) as A);
    const forbidden = allowed && actions.find((action) => !allowed.has(action));
    if (forbidden === undefined) return actions[random.sample(probabilities)];
    throw notAllowedError('The rule', forbidden, evaluator.describe(), allowed!.describe());
  };
}

export function describeState(state: State): string {
  return Object.entries(state)
    .map(([name, value]) => `${name}=${value}`)
    .join(',');
}

export function notTerminalError(state: State): PolicyError {
  return new PolicyError(
    `The policy takes the state ${describeState(state)} for terminal, but the episode went on. ` +
      'It may have been made for another model.',
  );
}
