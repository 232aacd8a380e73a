import { existsSync } from 'node:fs';
import { readRule } from '../../formats/json/questions.js';
import { Speller } from '../../formats/spelling.js';
import { PolicyError } from '../../support/errors.js';
import type { Model } from '../../model/model.js';
import type { Behaviour } from '../../policy/fixed/behaviour.js';
import type { Rule } from '../../policy/fixed/rule.js';
import { Policy } from '../../policy/policy.js';
import { readPolicyOr } from '../../node/read-policy.js';
import { inputAt, isStandardInput } from '../inputs.js';

/** A word that ends in an extension, or starts as a path does, is meant as a file. */
const FILE_NAME = /^[^?{"]*\.\p{L}\w*$|^[./~]/u;

/** The file that `--policy` names, if it is not `random` or a rule written out. */
export function behaviourPath(flag: string | undefined): string | undefined {
  if (flag === undefined || flag === 'random') return undefined;
  return isStandardInput(flag) || FILE_NAME.test(flag) || existsSync(flag) ? flag : undefined;
}

/** Reads `--policy`: `random`, a saved policy, or a rule in a file or written out. */
export async function behaviourAt(flag: string, model: Model): Promise<Behaviour> {
  if (flag === 'random') return flag;
  if (behaviourPath(flag) === undefined) return readRule(model, { file: '--policy', text: flag });
  const input = inputAt(flag);
  const readOther = (text: string): Rule => {
    if (/"variables"\s*:/.test(text) && /"actions"\s*:/.test(text)) {
      const reason = 'This is a model, not a policy or a rule. Make a policy with "plan -o FILE".';
      throw new PolicyError(reason, { file: input.name });
    }
    return readRule(model, { file: input.name, text });
  };
  const behaviour = await readPolicyOr(input, readOther, { expected: 'a saved policy or a rule' });
  return behaviour instanceof Policy && behaviour.kind === 'exact'
    ? respelled(behaviour, Speller.ofModel(model, model.actions))
    : behaviour;
}

/** For a `--policy` that must have values, as only a saved policy does. */
export async function policyAt(flag: string, model: Model): Promise<Policy> {
  const behaviour = await behaviourAt(flag, model);
  if (behaviour instanceof Policy) return behaviour;
  throw new PolicyError(
    '--policy takes a file from "plan -o" here. For a rule or "random", use "evaluate".',
  );
}

/** The model may have been saved in another normal form since the policy was planned. */
function respelled(policy: Policy, speller: Speller): Policy {
  const variables = policy.variables.map(({ name, values }) => ({
    name: speller.name(name),
    values: values.map((value) => (typeof value === 'string' ? speller.name(value) : value)),
  }));
  const actions = policy.actionNames.map((name) => speller.name(name));
  return new Policy({ ...policy.data, variables, actions });
}
