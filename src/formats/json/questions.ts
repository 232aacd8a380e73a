// Formulas that are written apart from the model that they are about.
import { parseCombination } from '../../model/decision.js';
import { FormulaBuilder } from '../../model/formula-builder.js';
import { branchesOf, type Formula, readsSlot, slotsOf } from '../../model/formula.js';
import type { Model } from '../../model/model.js';
import type { Clause, ModelParts } from '../../model/parts.js';
import { Signature } from '../../model/signature.js';
import { fixingStep } from '../../model/stages.js';
import { kindOf } from '../../model/variable.js';
import { Rule } from '../../policy/fixed/rule.js';
import { checkEvent } from '../../problem/validation/build-model.js';
import { ModelError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { apart, type Mistakes } from '../../support/mistakes.js';
import type { Source } from '../../support/source.js';
import { skipSpaceAndComments } from '../comments.js';
import { Speller } from '../spelling.js';
import { ActionCalls, missingChoice } from './action-calls.js';
import { entriesOf, type JsonNode, parseJson } from './document.js';
import { FormulaReader } from './formula-reader.js';
import { Names, STEP } from './names.js';
import { THE_ACTION } from './type-faults.js';

/**
 * An expression about the state and the step. It may use the model's definitions and parameters.
 * @returns For each step up to and including `lastStep`, a formula of the state alone.
 */
export function readEvent(
  model: Model,
  source: Source,
  lastStep: number,
): (step: number) => Formula {
  return Speller.ofModel(model).read([source], ([respelled]) =>
    eventIn(model, respelled, lastStep),
  );
}

/** The source is a formula in JSON, or a bare expression. */
export function readRule(model: Model, source: Source): Rule {
  return Speller.ofModel(model).read([source], ([respelled]) => ruleIn(model, respelled));
}

function eventIn({ parts }: Model, source: Source, lastStep: number): (step: number) => Formula {
  const node = { source, offset: 0, value: source.text, isBare: true };
  const stepCount = mayReadStep(parts, [source.text]) ? lastStep + 1 : 1;
  const signature = parts.signature.withInputs({ stepCount, choices: parts.signature.choices });
  return apart((mistakes) => {
    const names = namesFor(parts, signature, node);
    const builder = new FormulaBuilder(signature);
    const formula = new FormulaReader(builder, names, mistakes, parts.definitions).number(node);
    if (!formula) return undefined;
    checkOfState({ formula, origin: node }, signature, 'A condition');
    checkEvent({ ...parts, signature }, { formula, origin: node }, mistakes);
    const isTimed = readsSlot(formula, signature.stepSlot!);
    return (step) => (isTimed ? fixingStep(signature, step)(formula) : formula);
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
  return apart((mistakes) => {
    const node = /^[{["]/.test(text)
      ? parseJson(source, (mistake) => mistakes.add(mistake))
      : { source, offset, value: text, isBare: true };
    const rule = ruleAt(model, node, mistakes);
    rule?.check(mistakes);
    return rule;
  });
}

function ruleAt(model: Model, node: JsonNode, mistakes: Mistakes): Rule | undefined {
  const { parts } = model;
  const { actions } = parts;
  const { variables, draws, choices, labels } = parts.signature;
  const texts = textsIn(node);
  const stepCount = mayReadStep(parts, texts) ? Math.min(model.horizon ?? 1, LIMITS.domainSize) : 1;
  const withAction = (signature: Signature, values: readonly string[]): Signature =>
    signature.withInputs({ stepCount, choices: [...choices, { name: THE_ACTION, values }] });

  // The combinations are too many to be labels, so only those that are spelt out become one.
  const choosing = actions.filter((action) => action.choices?.length);
  // RDDL's action has no name that a rule could end in, and its fluents need no quotes.
  const isJoint = actions.some(({ defaults }) => defaults);
  const bare = isJoint ? ['noop', ...texts.flatMap(namesIn)] : [];
  const spelt = [...bare, ...labels, ...texts, ...texts.flatMap(quotedIn)].filter((label) =>
    parseCombination(choosing, label),
  );
  const declared = isJoint ? [] : actions.map(({ name }) => name);
  const named = [...new Set([...declared, ...spelt])];
  const visible = withAction(parts.signature, named.length > 0 ? named : [actions[0].name]);
  const spare = choosing.length > 0 ? spareLabels(visible, texts.join().split('(').length) : [];
  const inputs = { stepCount, choices: visible.choices, labels: [...visible.labels, ...spare] };
  const builder = new FormulaBuilder(new Signature(variables, draws, inputs));

  const names = namesFor(parts, visible, node);
  for (const { name } of choosing) names.callees.add(name);
  const reader = new FormulaReader(builder, names, mistakes, parts.definitions);
  const leaves = new ActionCalls(actions, builder, reader.expressions, spare);
  named.forEach((label, at) => leaves.addNamed(label, at < declared.length ? at : undefined));
  reader.expressions.readCall = leaves.read.bind(leaves);
  const formula = reader.effect(node, visible.choices.at(-1)!);
  if (!formula) return undefined;

  const calls = [...leaves.calls.values()];
  for (const clause of [{ formula, origin: node }, ...calls.flatMap((call) => call.choices)])
    checkOfState(clause, visible, 'A rule');
  const used = labelsEnding(formula, builder.signature);
  for (const action of choosing) {
    if (!used.has(action.name) || leaves.calls.has(action.name)) continue;
    const needed = action.choices!.find((it) => kindOf(it) !== 'boolean') ?? action.choices![0];
    throw new ModelError(missingChoice(action, needed), node);
  }
  if (calls.length === 0) throw new ModelError('This rule never ends in an action.', node);
  const signature = withAction(builder.signature, [...leaves.calls.keys()]);
  return new Rule(model, { signature, formula, calls, origin: node });
}

/** A definition may read the step only if the model has a slot for it. */
function mayReadStep({ signature }: ModelParts, texts: readonly string[]): boolean {
  return signature.stepSlot !== undefined || texts.some((text) => text.includes(STEP));
}

/** The strings and the keys in a formula. */
function textsIn(root: JsonNode): string[] {
  const texts: string[] = [];
  const nodes = [root];
  for (const node of nodes) {
    if (typeof node.value === 'string') texts.push(node.value);
    else if (Array.isArray(node.value)) for (const item of node.value) nodes.push(item);
    else if (node.value instanceof Map) {
      for (const entry of entriesOf(node, 'A formula')) {
        texts.push(entry.key);
        nodes.push(entry.node);
      }
    }
  }
  return texts;
}

function quotedIn(text: string): string[] {
  return Array.from(text.matchAll(/'[^']*'|"[^"]*"/g), ([quoted]) => quoted.slice(1, -1));
}

/** Each word, with the list in brackets that follows it. */
function namesIn(text: string): string[] {
  return Array.from(text.matchAll(/\w+(\([\w\s,]*\))?/g), ([name]) => name.replace(/\s/g, ''));
}

function spareLabels(signature: Signature, count: number): string[] {
  const spare: string[] = [];
  for (let number = 1; spare.length < count; number++) {
    const label = `call ${number}`;
    if (signature.labelCode(label) === undefined) spare.push(label);
  }
  return spare;
}

/** The constant labels among the leaves of an effect. */
function labelsEnding(effect: Formula, { labels }: Signature): Set<string> {
  const found = new Set<string>();
  const parts = new Set([effect]);
  for (const part of parts) {
    if (part.kind === 'constant') found.add(labels[part.value]);
    if (part.kind === 'chance') for (const { value } of part.outcomes) parts.add(value);
    for (const branch of branchesOf(part)) parts.add(branch);
  }
  return found;
}

function namesFor(parts: ModelParts, signature: Signature, node: JsonNode): Names {
  const entries = [...parts.definitions]
    .filter(([, formula]) => !isRandom(formula))
    .map(([key]) => ({ ...node, key, node }));
  return new Names(signature, entries, new Set(), parts.parameters);
}

/** Kept, since each link of a chain of definitions holds the rest of it. */
const knownRandom = new WeakMap<Formula, boolean>();

function isRandom(formula: Formula): boolean {
  if (formula.kind === 'chance' || formula.kind === 'distribution') return true;
  if (!knownRandom.has(formula)) knownRandom.set(formula, branchesOf(formula).some(isRandom));
  return knownRandom.get(formula)!;
}

function checkOfState({ formula, origin }: Clause, signature: Signature, what: string): void {
  const slot = slotsOf(formula).find(
    (read) => read >= signature.variables.length && read !== signature.stepSlot,
  );
  if (slot === undefined) return;
  const kind = slot > signature.firstInput ? 'the choice ' : '';
  throw new ModelError(
    `${what} can depend only on the state, but this one reads ${kind}${signature.nameOf(slot)}.`,
    origin,
  );
}
