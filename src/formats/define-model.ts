import { type Node, parseTree } from 'jsonc-parser';
import { ModelError, NO_INFINITY } from '../support/errors.js';
import { checkModel, type Model } from '../model/model.js';
import { lastAtOrBefore, type Source } from '../support/source.js';
import type { Rule } from '../policy/fixed/rule.js';
import { Distribution } from '../probability/distribution.js';
import { checkLimit } from './checks.js';
import { readRule } from './json/questions.js';
import { readJsonModel } from './json/reader.js';
import type { ParameterOptions } from './json/parameters.js';
import type {
  ActionDefinition,
  ActionNames,
  DomainDefinition,
  EffectDefinition,
  EffectsOn,
  KnownParameters,
  ModelDefinition,
  Named,
  StateOf,
} from './model-definition.js';
import { rereadable } from './rereading.js';
import type { ParameterValue } from '../model/parts.js';

const SECTIONS = new Set<unknown>(['actions', 'define', 'dynamics', 'initial']);

/**
 * Makes a model whose states, actions and decisions have the types of the names given.
 * @typeParam P The parameters, of which the options replace `Replaced`.
 * @typeParam C The `choose` of each action.
 * @typeParam Draw The keys of `draws`. `EffectsOn` explains `Key` and `Variable`.
 */
export function defineModel<
  const V extends Named<DomainDefinition>,
  A extends string | number,
  const P = unknown,
  const C = unknown,
  Replaced extends string = never,
  Draw extends PropertyKey = never,
  Key extends PropertyKey = never,
  Variable extends keyof V = never,
>(
  definition: ModelDefinition<V, A> & {
    readonly parameters?: P;
    readonly draws?: { readonly [key in Draw]?: unknown };
    readonly dynamics?: EffectsOn<Key, Variable, Draw>;
    readonly actions: {
      readonly [name in keyof C]: { readonly choose: C[name] } | ActionDefinition;
    } & {
      readonly [name in A]: { readonly effects?: EffectsOn<Key, Variable, Draw> };
    };
    readonly initial?: EffectsOn<Key, Variable, Draw>;
  },
  options: { readonly parameters?: { readonly [name in Replaced]?: ParameterValue } } = {},
): Model<
  StateOf<V, KnownParameters<P, Replaced>>,
  ActionNames<A, C, KnownParameters<P, Replaced>>
> {
  const source = sourceOf(definition, 'model');
  const { parameters: given } = options as ParameterOptions;
  return rereadable(
    (parameters) => readJsonModel(source, { ...options, parameters }),
    given,
  ) as never;
}

/** Makes a way to act from a formula whose leaves are action names, or a `chance` of them. */
export function defineRule(model: Model, formula: EffectDefinition): Rule {
  checkModel(model);
  return readRule(model, sourceOf(formula, 'rule'));
}

function sourceOf(definition: unknown, whole: string): Source {
  const distributions = new Set<string>();
  const text = toJson(definition, [], distributions);
  let root: Node | undefined;
  const keyPathAt = (offset: number): string =>
    keyPath(pathAt((root ??= parseTree(text)!), offset), whole);
  const isDistributionAt = (offset: number): boolean =>
    distributions.size > 0 && distributions.has(keyPathAt(offset));
  return { text, keyPathAt, isDistributionAt };
}

/** The keys that lead to an offset. It searches by halves, since each action may have a warning. */
function pathAt(node: Node, offset: number): (string | number)[] {
  const path: (string | number)[] = [];
  for (let parts = node.children; parts?.length && parts[0].offset <= offset;) {
    const siblings: Node[] = parts;
    const index = lastAtOrBefore(siblings.length, (at) => siblings[at].offset, offset);
    const part = siblings[index];
    const [key, value] = part.type === 'property' ? part.children! : [undefined, part];
    path.push(key ? String(key.value) : index);
    parts = value.children;
  }
  return path;
}

/**
 * Unlike `JSON.stringify`, this refuses what it would have to drop or change.
 * @param distributions Gets the key path of each `chance` that a `Distribution` has become.
 */
function toJson(value: unknown, path: (string | number)[], distributions: Set<string>): string {
  if (value === null || ['string', 'boolean'].includes(typeof value) || Number.isFinite(value)) {
    return JSON.stringify(value);
  }
  checkLimit('nesting', path.length, {});
  const inner = (key: string | number, member: unknown): string => {
    path.push(key);
    const text = toJson(member, path, distributions);
    path.pop();
    return text;
  };
  if (value instanceof Distribution) {
    const table = tableOf(value, path);
    distributions.add(keyPath(isInChance(path) ? path : [...path, 'chance']));
    return isInChance(path) ? table : `{"chance":${table}}`;
  }
  if (Array.isArray(value)) return `[${Array.from(value, (item, at) => inner(at, item)).join()}]`;
  const type = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (type !== 'Object') {
    const found = type === 'Number' || value === undefined ? String(value) : `a ${type}`;
    let advice = typeof value === 'function' ? ' Write a formula as an expression string.' : '';
    if (value === -Infinity || value === Infinity) advice = ` ${NO_INFINITY}`;
    throw new ModelError(
      `${keyPath(path)}: Expected a finite number, a boolean, a string, an array or a plain ` +
        `object, not ${found}.${advice}`,
    );
  }
  const members = Object.entries(value as object)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => `${JSON.stringify(key)}:${inner(key, member)}`);
  return `{${members.join()}}`;
}

/** Whether a path ends at the key `chance`, and not at a variable or a case of that name. */
function isInChance(path: readonly (string | number)[]): boolean {
  const isEffect = path.length === (path[0] === 'actions' ? 4 : 2) && SECTIONS.has(path[0]);
  return path.at(-1) === 'chance' && !isEffect && path.at(-2) !== 'cases';
}

/** The outcomes of a distribution, as those of a `chance`. */
function tableOf(distribution: Distribution<unknown>, path: readonly (string | number)[]): string {
  const members = distribution.entries().map(([outcome, probability]) => {
    if (typeof outcome === 'string' || typeof outcome === 'boolean' || Number.isFinite(outcome)) {
      return `${JSON.stringify(String(outcome))}:${probability}`;
    }
    throw new ModelError(
      `${keyPath(path)}: The outcomes of this Distribution must be finite numbers, booleans or ` +
        'labels. Give each variable its own, with map.',
    );
  });
  return `{${members.join()}}`;
}

function keyPath(path: readonly (string | number)[], whole: string = 'model'): string {
  const steps = path.map((key) =>
    /^[\p{L}_$][\p{L}\d_$]*$/u.test(String(key)) ? `.${key}` : `[${JSON.stringify(key)}]`,
  );
  return steps.join('').replace(/^\./, '') || whole;
}
