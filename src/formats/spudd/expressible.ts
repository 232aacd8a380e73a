import { isNumber } from '../../model/formula-builder.js';
import { DEFAULT_OBJECTIVE } from '../../model/objective.js';
import { isTrue } from '../../model/operators.js';
import { type Clause, type ModelParts, stepReader } from '../../model/parts.js';
import { ModelError } from '../../support/errors.js';
import { quote } from '../checks.js';

const UNSPELLABLE = /[\s\p{Cc}()[\]"']|\/[/*]/u;
const ACTION_WORDS = new Set(['cost', 'endaction', 'observe']);

export function inexpressible(parts: ModelParts, part: string, clause?: Clause): ModelError {
  return new ModelError(
    `SPUDD cannot express ${part}. Write the model as JSON instead.`,
    clause?.origin ?? { file: parts.file },
  );
}

/** Throws if the steps of the model's horizon differ. */
export function checkTimeless(parts: ModelParts): void {
  const { finalReward } = parts;
  if (finalReward && !isNumber(finalReward.formula, 0)) {
    throw inexpressible(parts, '"finalReward": it pays nothing after the last step', finalReward);
  }
  const reader = stepReader(parts);
  if (reader) throw inexpressible(parts, '"step": all its steps are alike', reader);
}

/** Throws if the model has a condition or a name that a SPUDD file has no way to say. */
export function checkExpressible(parts: ModelParts): void {
  const { terminal, objective = DEFAULT_OBJECTIVE } = parts;
  if (objective !== 'total') throw inexpressible(parts, `the objective ${quote(objective)}`);
  if (terminal && !isAlways(terminal, false)) {
    throw inexpressible(parts, '"terminal": it has no terminal states', terminal);
  }
  for (const { name, when } of parts.actions) {
    if (when && !isAlways(when, true)) {
      const part = `the "when" of action ${quote(name)}: it allows every action in every state`;
      throw inexpressible(parts, part, when);
    }
    if (/["\p{Cc}]/u.test(name)) {
      const part = `the action name ${quote(name)}, which has a double quote or a control character`;
      throw inexpressible(parts, part);
    }
  }
  const rule = 'a name there has no space, bracket, quote or comment sign';
  for (const { name, values } of parts.signature.variables) {
    if (ACTION_WORDS.has(name)) {
      throw inexpressible(parts, `the variable name ${quote(name)}, which is a keyword there`);
    }
    if (!isSpellable(name)) throw inexpressible(parts, `the variable name ${quote(name)}: ${rule}`);
    const label = values.map(String).find((value) => !isSpellable(value));
    if (label !== undefined) {
      throw inexpressible(parts, `the value ${quote(label)} of ${name}: ${rule}`);
    }
  }
}

export function isSpellable(name: string): boolean {
  return !UNSPELLABLE.test(name);
}

function isAlways({ formula }: Clause, truth: boolean): boolean {
  return formula.kind === 'constant' && isTrue(formula.value) === truth;
}
