import { PolicyError } from '../../support/errors.js';
import type { Model } from '../../model/model.js';
import { listSome } from '../../support/suggestion.js';
import type { Policy } from '../policy.js';

/**
 * Throws if a policy cannot run on a model. Differences that it can run with come back as
 * warnings: a policy learned from a log knows only the values and actions that were logged.
 */
export function checkPolicyFits(
  policy: Pick<Policy, 'variables' | 'actionNames'>,
  model: Model,
): string[] {
  const faults: string[] = [];
  const gaps: string[] = [];
  const note = (list: string[], lead: string, items: readonly string[]): void => {
    if (items.length > 0) list.push(`${lead} ${listSome(items)}`);
  };
  const policyNames = policy.variables.map(({ name }) => name);
  const modelNames = model.variables.map(({ name }) => name);
  note(faults, 'the policy has no variable', without(modelNames, policyNames));
  note(faults, 'the model has no variable', without(policyNames, modelNames));
  note(faults, 'the model has no action', without(policy.actionNames, model.actions));
  note(gaps, 'the policy has no action', without(model.actions, policy.actionNames));

  const policyValues = new Map(policy.variables.map(({ name, values }) => [name, values]));
  for (const { name, values } of model.variables) {
    const known = policyValues.get(name)?.map(String);
    if (!known) continue;
    const unknown = without(values.map(String), known);
    const isUnrelated = unknown.length === values.length;
    note(isUnrelated ? faults : gaps, `in the policy, ${name} has no value`, unknown);
    note(gaps, `in the model, ${name} has no value`, without(known, values.map(String)));
  }
  if (faults.length > 0) {
    throw new PolicyError(
      `The policy was made for another model: ${faults.join('; ')}. Make it again for this one.`,
    );
  }
  return gaps.map((gap) => `The policy may be for another model: ${gap}.`);
}

function without(items: readonly string[], others: readonly string[]): string[] {
  const excluded = new Set(others);
  return items.filter((item) => !excluded.has(item));
}
