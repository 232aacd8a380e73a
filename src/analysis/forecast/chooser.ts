import { hasChoices, listedParts } from '../../model/listing.js';
import { chosenDistribution } from '../../policy/fixed/action-distribution.js';
import { type Behaviour, fixedPolicyOf } from '../../policy/fixed/behaviour.js';
import { notAllowedError } from '../../policy/fixed/faults.js';
import { checkRuleFits } from '../../policy/fixed/policy-fit.js';
import { RuleEvaluator } from '../../policy/fixed/rule-evaluator.js';
import { Rule } from '../../policy/fixed/rule.js';
import { Policy } from '../../policy/policy.js';
import type { Combination } from '../../problem/action-space.js';
import type { GenerativeModel } from '../../problem/generative-model.js';
import { Random } from '../../probability/random.js';
import { ACTION_STREAM, notTerminalError, offerIn, policyActor } from '../../simulation/actor.js';
import type { Question } from './question.js';

/** Draws what to do in the present state of a generative model, after so many steps. */
export type Chooser = (step: number) => Combination;

/** Only an exact policy needs the list of combinations, and it was planned on that list. */
export function chooserOf(
  { model, seed, horizon }: Question,
  behaviour: Behaviour,
  { actions, evaluator }: GenerativeModel,
): Chooser {
  const random = new Random(seed, ACTION_STREAM);
  if (behaviour === 'random' && hasChoices(model.parts)) return () => actions.sample(random);
  if (behaviour instanceof Rule && hasChoices(model.parts)) {
    checkRuleFits(behaviour, model);
    const rule = new RuleEvaluator(behaviour.withHorizon(horizon));
    return (step) => {
      const { combinations, probabilities } = rule.at(evaluator.slots, step);
      const forbidden = combinations.find((made) => !actions.allows(made));
      if (!forbidden) return combinations[random.sample(probabilities)];
      const allowed = actions.describe();
      if (allowed === '') throw actions.deadEndError();
      throw notAllowedError('The rule', actions.nameOf(forbidden), rule.describe(), allowed);
    };
  }
  if (behaviour instanceof Policy && behaviour.kind === 'anytime') {
    const act = policyActor(behaviour, horizon);
    const offer = offerIn(actions);
    return (step) => {
      const state = model.parts.signature.space.decode(evaluator.slots);
      const action = act(state, offer, step);
      if (action === undefined) throw notTerminalError(state);
      return actions.resolve(action);
    };
  }
  const fixedPolicy = fixedPolicyOf(model, behaviour, horizon);
  const parts = listedParts(model.parts);
  const combinations: Combination[] = [];
  return (step) => {
    const rule = fixedPolicy.ruleAt((horizon ?? Infinity) - step);
    const { indices, probabilities } = chosenDistribution(parts, fixedPolicy, rule, evaluator);
    const index = indices[random.sample(probabilities)];
    return (combinations[index] ??= actions.resolve(parts.actions[index].name));
  };
}
