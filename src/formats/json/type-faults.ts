import type { Formula } from '../../model/formula.js';
import { ModelError, NO_INFINITY } from '../../support/errors.js';
import type { Origin } from '../../support/source.js';
import { suggest } from '../../support/suggestion.js';
import { quote } from '../checks.js';
import type { Expectation } from './expectation.js';
import type { Expression } from './expression.js';
import type { Names } from './names.js';

/** The name of what a rule decides. */
export const THE_ACTION = 'the action';

export function mixedBranches(
  branches: readonly Formula[],
  origin: Origin,
): ModelError | undefined {
  if (branches.every(({ isLabel }) => isLabel === branches[0].isLabel)) return undefined;
  return new ModelError(
    'One branch gives a label and another a number. They must be of one type.',
    origin,
  );
}

export function unknownLabel(label: string, expected: Expectation, origin: Origin): ModelError {
  if (expected.type === 'number') {
    return new ModelError(
      `Expected a number or a boolean, but quotes make ${quote(label)} a label. ` +
        `A name that needs quotes is written var('…').`,
      origin,
    );
  }
  const advice = suggest(label, [...expected.labels]);
  return new ModelError(`${quote(label)} is not ${oneOf(expected.owner)}. ${advice}`, origin);
}

export function unknownName(
  name: string,
  names: Names,
  { type, labels, owner }: Expectation,
  origin: Origin,
): ModelError {
  const ofFamily = names.familyAdvice(name);
  if (ofFamily) return new ModelError(`Unknown name ${quote(name)}. ${ofFamily}`, origin);
  if (/^inf(inity)?$/i.test(name))
    return new ModelError(`Unknown name ${quote(name)}. ${NO_INFINITY}`, origin);
  if (names.signature.targets.length === 0) {
    const known = Object.keys(names.parameters);
    const advice = known.length > 0 ? suggest(name, known) : 'The model has no "parameters".';
    return new ModelError(
      `${quote(name)} is not a parameter, and only parameters can be read here. ${advice}`,
      origin,
    );
  }
  const declared = names.declared().filter((other) => other !== THE_ACTION);
  const known = type === 'label' ? [...labels, ...declared] : [...declared, ...labels];
  const fault =
    owner === undefined
      ? `Unknown name ${quote(name)}.`
      : `${quote(name)} is neither ${oneOf(owner)} nor a name.`;
  const isTruth = type !== 'label' && /^(true|false)$/i.test(name);
  return new ModelError(`${fault} ${suggest(name, isTruth ? ['true', 'false'] : known)}`, origin);
}

/** For a string among the parameters. */
export function labelAsNumber(subject: string, label: string, origin: Origin): ModelError {
  return new ModelError(
    `Expected a number or a boolean, but ${subject} is the label ${quote(label)}. ` +
      'A parameter is a constant, and a formula belongs in "define".',
    origin,
  );
}

function oneOf(owner: string = 'any variable'): string {
  return owner === THE_ACTION ? 'an action' : `a value of ${owner}`;
}

export function ambiguity(name: string, names: Names, origin: Origin): ModelError {
  const kind = names.kindOf(name);
  return new ModelError(
    `${quote(name)} is ambiguous: it is both a label and a ${kind}. ` +
      `Write '${name}' for the label, or var('${name}') for the ${kind}.`,
    origin,
  );
}

export function mismatch(
  expression: Expression,
  formula: Formula,
  { type, owner }: Expectation,
  origin: Origin,
): ModelError {
  const subject = 'name' in expression ? quote(expression.name) : 'this expression';
  if (type === 'label') {
    let wanted = owner === undefined ? 'a label' : `a label of ${owner}`;
    if (owner === THE_ACTION) wanted = 'an action';
    return new ModelError(`Expected ${wanted}, but ${subject} is a number or a boolean.`, origin);
  }
  const fault = formula.kind === 'constant' ? 'is a label' : 'takes labels';
  return new ModelError(
    `Expected a number or a boolean, but ${subject} ${fault}. ` +
      "Labels can only be compared with other labels, by == and !=. One that holds an operator, as in 'a+b', needs single quotes.",
    origin,
  );
}
