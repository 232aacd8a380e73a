// Formulas that are written apart from the model that they are about.
import { ModelError } from '../../support/errors.js';
import { FormulaBuilder } from '../../model/formula-builder.js';
import { type Formula, partsOf, slotsOf } from '../../model/formula.js';
import { Mistakes } from '../../support/mistakes.js';
import type { Model } from '../../model/model.js';
import { Signature } from '../../model/signature.js';
import type { Origin, Source } from '../../support/source.js';
import { checkRule } from '../../problem/validation/build-model.js';
import { Rule } from '../../policy/fixed/rule.js';
import { skipSpaceAndComments } from '../comments.js';
import { Speller } from '../spelling.js';
import { type JsonNode, parseJson } from './document.js';
import { FormulaReader } from './formula-reader.js';
import { Names } from './names.js';
import { THE_ACTION } from './type-faults.js';

/** An expression about the present state. It may use the model's definitions. */
export function readCondition(model: Model, text: string, file?: string): Formula {
  return Speller.ofModel(model).read([{ file, text }], ([source]) => conditionIn(model, source));
}

/** The source is a formula in JSON, or a bare expression. */
export function readRule(model: Model, source: Source): Rule {
  return Speller.ofModel(model).read([source], ([respelled]) => ruleIn(model, respelled));
}

function conditionIn(model: Model, source: Source): Formula {
  const node = { source, offset: 0, value: source.text, isBare: true };
  const { signature } = model.parts;
  return apart((mistakes) => {
    const formula = readerFor(model, signature, node, mistakes).number(node);
    return formula && ofState(formula, signature, 'A condition', node);
  });
}

function ruleIn(model: Model, source: Source): Rule {
  const offset = skipSpaceAndComments(source.text, 0);
  const text = source.text.slice(offset).trim();
  if (text === '') {
    throw new ModelError('The rule is empty. Expected a formula whose leaves are actions.', {
      file: source.file,
    });
  }
  const { variables, draws } = model.parts.signature;
  const action = { name: THE_ACTION, values: model.actions };
  const signature = new Signature(variables, [...draws, action]);
  return apart((mistakes) => {
    const node = /^[{["]/.test(text)
      ? parseJson(source, (mistake) => mistakes.add(mistake))
      : { source, offset, value: text, isBare: true };
    const formula = readerFor(model, signature, node, mistakes).effect(node, action);
    if (!formula) return undefined;
    const rule = new Rule(signature, ofState(formula, signature, 'A rule', node));
    checkRule({ ...model.parts, signature }, { formula, origin: node }, rule.slot, mistakes);
    return rule;
  });
}

/** The result, unless there are mistakes. Those are marked as not the model's. */
function apart<T>(read: (mistakes: Mistakes) => T | undefined): T {
  const mistakes = new Mistakes();
  try {
    const result = mistakes.attempt(() => read(mistakes));
    mistakes.throwIfAny();
    return result!;
  } catch (error) {
    if (error instanceof ModelError) error.isApart = true;
    throw error;
  }
}

function readerFor(
  { parts }: Model,
  signature: Signature,
  node: JsonNode,
  mistakes: Mistakes,
): FormulaReader {
  const definitions = new Map([...parts.definitions].filter(([, formula]) => !hasChance(formula)));
  const entries = [...definitions.keys()].map((key) => ({ ...node, key, node }));
  const names = new Names(signature, entries);
  return new FormulaReader(new FormulaBuilder(signature), names, mistakes, definitions);
}

/** Kept, since each link of a chain of definitions holds the rest of it. */
const knownChances = new WeakMap<Formula, boolean>();

function hasChance(formula: Formula): boolean {
  if (formula.kind !== 'if' && formula.kind !== 'switch') return formula.kind === 'chance';
  if (!knownChances.has(formula)) knownChances.set(formula, partsOf(formula).some(hasChance));
  return knownChances.get(formula)!;
}

function ofState(formula: Formula, signature: Signature, what: string, origin: Origin): Formula {
  const slot = slotsOf(formula).find((read) => signature.targetOf(read) >= 0);
  if (slot === undefined) return formula;
  throw new ModelError(
    `${what} can depend only on the state, but this one reads ${signature.nameOf(slot)}.`,
    origin,
  );
}
