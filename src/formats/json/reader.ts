import { ModelError } from '../../model/errors.js';
import { FormulaBuilder } from '../../model/formula-builder.js';
import { slotsOf } from '../../model/formula.js';
import type { ActionParts, Clause, Effects, Goal, Model } from '../../model/model.js';
import { Signature } from '../../model/signature.js';
import type { Source } from '../../model/source.js';
import { listSome } from '../../model/suggestion.js';
import type { Variable } from '../../model/variable.js';
import { buildModel } from '../../planning/build-model.js';
import { checkLimit, checkSetting, quote, VariableTally } from '../checks.js';
import {
  entriesOf,
  type Entry,
  fieldsOf,
  type JsonNode,
  memberOf,
  numberOf,
  originOf,
  parseJson,
  textOf,
  typeError,
} from './document.js';
import { readVariable } from './domains.js';
import { FormulaReader } from './formula-reader.js';
import { Names } from './names.js';

const VERSION = 1;

const OPTIONAL_KEYS = [
  ...(['$schema', 'version', 'name', 'description', 'draws', 'define', 'dynamics'] as const),
  ...(['reward', 'goals', 'terminal', 'initial', 'discount', 'horizon', 'epsilon'] as const),
];
const ACTION_KEYS = ['when', 'effects', 'reward', 'cost', 'description'] as const;

export function readJsonModel(source: Source): Model {
  const root = parseJson(source);
  checkKindAndVersion(root);
  const fields = fieldsOf(root, 'The model', ['variables', 'actions'], OPTIONAL_KEYS);
  textOf(fields.$schema, '"$schema"');
  const names = declareNames(fields.variables, fields.draws, fields.define);
  const sections = new SectionReader(names);
  const setting = (key: 'discount' | 'horizon' | 'epsilon'): number | undefined => {
    const node = fields[key];
    return node && checkSetting(key, numberOf(node, `The ${key}`), node);
  };
  return buildModel({
    name: textOf(fields.name, '"name"'),
    description: textOf(fields.description, '"description"'),
    file: source.file,
    signature: names.signature,
    dynamics: sections.effects(fields.dynamics, '"dynamics"'),
    actions: sections.actions(fields.actions),
    reward: fields.reward && sections.ofState(fields.reward, 'The model\'s "reward"'),
    goals: entriesOf(fields.goals, '"goals"').map((entry) => sections.goal(entry)),
    terminal: fields.terminal && sections.ofState(fields.terminal, '"terminal"'),
    initial: fields.initial && sections.initial(fields.initial),
    definitions: sections.formulas.definitions(),
    discount: setting('discount'),
    discountOrigin: fields.discount && originOf(fields.discount),
    horizon: setting('horizon'),
    epsilon: setting('epsilon'),
  });
}

/** Comes before the keys are checked, since another kind or version of file has other keys. */
function checkKindAndVersion(root: JsonNode): void {
  if (memberOf(root, 'format')?.value === 'fmdp-plan-policy') {
    throw new ModelError(
      'This is a saved policy, not a model. Ask it with "query", or give the model instead.',
      { file: root.source.file },
    );
  }
  const version = memberOf(root, 'version');
  if (!version || version.value === VERSION) return;
  if (typeof version.value !== 'number' || version.value < VERSION) {
    throw typeError(version, '"version"', `the number ${VERSION}`);
  }
  throw new ModelError(
    `This model has format version ${version.value}, which is newer than version ${VERSION}, ` +
      'the one that this fmdp-plan reads. Upgrade fmdp-plan.',
    version,
  );
}

function declareNames(variables: JsonNode, draws?: JsonNode, define?: JsonNode): Names {
  const kinds = new Map<string, string>();
  const declare = (node: JsonNode | undefined, key: string, kind: string): Entry[] => {
    const entries = namedEntries(node, key);
    for (const entry of entries) {
      const earlier = kinds.get(entry.key);
      if (earlier) {
        const fault = `${quote(entry.key)} is the name of both a ${earlier} and a ${kind}.`;
        throw new ModelError(`${fault} Rename one.`, entry);
      }
      kinds.set(entry.key, kind);
    }
    return entries;
  };
  const tally = new VariableTally();
  const read = (entry: Entry): Variable => {
    const variable = readVariable(entry);
    tally.add(variable, entry);
    return variable;
  };
  const state = declare(variables, 'variables', 'variable').map(read);
  if (state.length === 0) throw new ModelError('A model needs at least one variable.', variables);
  const signature = new Signature(state, declare(draws, 'draws', 'draw').map(read));
  return new Names(signature, declare(define, 'define', 'definition'));
}

function namedEntries(node: JsonNode | undefined, key: string): Entry[] {
  const entries = entriesOf(node, `"${key}"`);
  const nameless = entries.find((entry) => entry.key === '');
  if (nameless) throw new ModelError(`A name in "${key}" is empty.`, nameless);
  return entries;
}

/** Reads the parts of a model that hold formulas. */
class SectionReader {
  readonly formulas: FormulaReader;
  private readonly signature: Signature;

  constructor(private readonly names: Names) {
    this.signature = names.signature;
    this.formulas = new FormulaReader(new FormulaBuilder(names.signature), names);
  }

  actions(node: JsonNode): ActionParts[] {
    const entries = namedEntries(node, 'actions');
    if (entries.length === 0) throw new ModelError('A model needs at least one action.', node);
    checkLimit('actions', entries.length, node);
    return entries.map((entry) => {
      const action = `action ${quote(entry.key)}`;
      const fields = fieldsOf(entry.node, `The ${action}`, [], ACTION_KEYS);
      return {
        name: entry.key,
        description: textOf(fields.description, `The description of ${action}`),
        when: fields.when && this.ofState(fields.when, `The "when" of ${action}`),
        effects: this.effects(fields.effects, `The effects of ${action}`),
        reward: fields.reward && this.ofStep(fields.reward),
        cost: fields.cost && this.ofStep(fields.cost),
        origin: originOf(entry),
      };
    });
  }

  effects(section: JsonNode | undefined, what: string): Effects {
    const effects = new Map<number, Clause>();
    for (const entry of entriesOf(section, what)) {
      const target = this.names.target(entry.key, entry);
      const formula = this.formulas.effect(entry.node, this.signature.targets[target]);
      effects.set(target, { formula, origin: originOf(entry.node) });
    }
    return effects;
  }

  goal({ key: name, node }: Entry): Goal {
    const what = `The goal ${quote(name)}`;
    const fields = fieldsOf(node, what, ['reward'], ['weight']);
    const weight = fields.weight ? numberOf(fields.weight, `The weight of ${quote(name)}`) : 1;
    return { name, weight, reward: this.ofState(fields.reward, what) };
  }

  initial(section: JsonNode): Clause[] {
    const { signature } = this;
    const effects = this.effects(section, '"initial"');
    for (const [target, clause] of effects) {
      const name = quote(signature.targets[target].name);
      if (signature.isDraw(target)) {
        const fault = `${name} is a draw, which is no part of the state and has no initial value.`;
        throw new ModelError(fault, clause.origin);
      }
      this.checkReadsState(clause, `The initial value of ${name}`);
    }
    const missing = signature.variables.filter((_, variable) => !effects.has(variable));
    if (missing.length > 0) {
      throw new ModelError(
        `"initial" gives no value for ${listSome(missing.map(({ name }) => name))}. ` +
          'Give every variable a value or a "chance".',
        section,
      );
    }
    return signature.variables.map((_, variable) => effects.get(variable)!);
  }

  /** A number that depends on the present state alone. */
  ofState(node: JsonNode, what: string): Clause {
    const clause = this.ofStep(node);
    this.checkReadsState(clause, what);
    return clause;
  }

  private ofStep(node: JsonNode): Clause {
    return { formula: this.formulas.number(node), origin: originOf(node) };
  }

  private checkReadsState({ formula, origin }: Clause, what: string): void {
    const { signature } = this;
    const slot = slotsOf(formula).find((read) => signature.targetOf(read) >= 0);
    if (slot === undefined) return;
    const kind = signature.isDraw(signature.targetOf(slot)) ? 'the draw ' : '';
    throw new ModelError(
      `${what} reads ${kind}${signature.nameOf(slot)}, but it can depend only on the state. ` +
        "next() and draws belong in effects and in an action's reward or cost.",
      origin,
    );
  }
}
