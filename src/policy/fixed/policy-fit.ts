import { PolicyError } from '../../support/errors.js';
import type { ActionSchema } from '../../model/decision.js';
import type { Model } from '../../model/model.js';
import { listSome } from '../../support/suggestion.js';
import { hasChoices } from '../../model/listing.js';
import { stepReader } from '../../model/parts.js';
import type { Variable } from '../../model/variable.js';
import { underHorizon } from '../../problem/timing.js';
import { Policy } from '../policy.js';
import { Rule } from './rule.js';

/**
 * Throws if a policy cannot run on a model. Differences that it can run with come back as
 * warnings: a policy learned from a log knows only the values and actions that were logged.
 * @param horizon That under which it is run.
 */
export function checkPolicyFits(
  policy: Pick<Policy, 'variables' | 'actionNames' | 'horizon'> | Rule,
  model: Model,
  horizon: number | undefined = model.horizon,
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
  // Declared actions are compared where they are known, since their combinations may be too many to list.
  const declared = declaredBy(policy);
  const [own, known] = declared
    ? [declared, model.parts.actions].map((actions) => actions.map(({ name }) => name))
    : [(policy as Policy).actionNames, underHorizon(model, horizon).actions];
  note(faults, 'the model has no action', without(own, known));
  note(gaps, 'the policy has no action', without(known, own));
  if (declared && !choosesAlike(declared, model)) faults.push('the actions have other choices');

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
  const warnings = gaps.map((gap) => `The policy may be for another model: ${gap}.`);
  const planned = policy instanceof Rule ? undefined : policy.horizon;
  if (!planned || !horizon || planned === horizon || !stepReader(model.parts)) return warnings;
  return [
    ...warnings,
    `The model reads "step", and the policy was planned for a horizon of ${planned}, not ${horizon}. ` +
      'It goes by the steps that are left, so its actions and values are those of other steps. ' +
      'Plan it again for this horizon.',
  ];
}

/** Throws unless the rule's formulas can read the model's states as they are numbered. */
export function checkRuleFits(rule: Rule, model: Model): void {
  checkPolicyFits(rule, model);
  if (areAlike(rule.variables, model.variables)) return;
  throw new PolicyError(
    'The rule was made for a model with other values, or another order of the variables. ' +
      'Define it again for this one.',
  );
}

export function areAlike(these: readonly Variable[], those: readonly Variable[]): boolean {
  return (
    these.length === those.length &&
    these.every(
      ({ name, values }, at) =>
        name === those[at].name &&
        values.length === those[at].values.length &&
        values.every((value, index) => String(value) === String(those[at].values[index])),
    )
  );
}

function declaredBy(policy: object): readonly ActionSchema[] | undefined {
  if (policy instanceof Rule) return policy.model.parts.actions;
  const isAnytime = policy instanceof Policy && policy.kind === 'anytime';
  return isAnytime ? policy.data.declaredActions : undefined;
}

/** Where there are choices, the actions must also stand in the same order. */
function choosesAlike(own: readonly ActionSchema[], { parts }: Model): boolean {
  if (!own.some(({ choices }) => choices?.length) && !hasChoices(parts)) return true;
  return own.every(
    ({ name, choices = [] }, at) =>
      name === parts.actions[at]?.name && areAlike(choices, parts.actions[at].choices ?? []),
  );
}

function without(items: readonly string[], others: readonly string[]): string[] {
  const excluded = new Set(others);
  return items.filter((item) => !excluded.has(item));
}
