import { type Node, parseTree } from 'jsonc-parser';
import { ModelError } from '../support/errors.js';
import { checkModel, type Model } from '../model/model.js';
import { lastAtOrBefore, type Source } from '../support/source.js';
import type { Rule } from '../policy/fixed/rule.js';
import { checkLimit } from './checks.js';
import { readRule } from './json/questions.js';
import { readJsonModel } from './json/reader.js';

/** Labels, numbers, `'boolean'`, or a range of whole numbers. */
export type DomainDefinition =
  | readonly string[]
  | readonly number[]
  | 'boolean'
  | { readonly min: number; readonly max: number };

type Named<T> = { readonly [name: string]: T };

/** A string is an expression. */
export type FormulaDefinition =
  | number
  | boolean
  | string
  | {
      readonly if: FormulaDefinition;
      readonly then: FormulaDefinition;
      readonly else: FormulaDefinition;
    }
  | {
      readonly switch: FormulaDefinition;
      readonly cases: Named<FormulaDefinition>;
      readonly default?: FormulaDefinition;
    };

/** A formula that may end in `chance`. */
export type EffectDefinition =
  | number
  | boolean
  | string
  | { readonly chance: FormulaDefinition | Named<FormulaDefinition> }
  | {
      readonly if: FormulaDefinition;
      readonly then: EffectDefinition;
      readonly else: EffectDefinition;
    }
  | {
      readonly switch: FormulaDefinition;
      readonly cases: Named<EffectDefinition>;
      readonly default?: EffectDefinition;
    };

export interface ActionDefinition {
  readonly description?: string;
  readonly when?: FormulaDefinition;
  readonly effects?: Named<EffectDefinition>;
  readonly reward?: FormulaDefinition;
  readonly cost?: FormulaDefinition;
}

/** What a JSON model file holds, as an object. */
export interface ModelDefinition<
  V extends Named<DomainDefinition> = Named<DomainDefinition>,
  A extends string | number = string,
> {
  readonly $schema?: string;
  readonly version?: 1;
  readonly name?: string;
  readonly description?: string;
  readonly variables: V;
  readonly draws?: Named<DomainDefinition>;
  readonly define?: Named<EffectDefinition>;
  readonly dynamics?: Named<EffectDefinition>;
  readonly actions: { readonly [name in A]: ActionDefinition };
  readonly reward?: FormulaDefinition;
  readonly goals?: Named<{ readonly weight?: number; readonly reward: FormulaDefinition }>;
  readonly terminal?: FormulaDefinition;
  readonly initial?: Named<EffectDefinition>;
  readonly discount?: number;
  readonly horizon?: number;
  readonly epsilon?: number;
}

type ValueIn<D> = D extends 'boolean'
  ? boolean
  : D extends readonly (infer Listed extends string | number)[]
    ? Listed
    : number;

/** The states of a model with these variables. */
export type StateOf<V> = { readonly [name in keyof V]: ValueIn<V[name]> };

/** Makes a model whose states and actions have the types of the names given. */
export function defineModel<const V extends Named<DomainDefinition>, A extends string | number>(
  definition: ModelDefinition<V, A>,
): Model<StateOf<V>, `${A}`> {
  return readJsonModel(sourceOf(definition, 'model')) as Model<StateOf<V>, `${A}`>;
}

/** Makes a way to act from a formula whose leaves are action names, or a `chance` of them. */
export function defineRule(model: Model, formula: EffectDefinition): Rule {
  checkModel(model);
  return readRule(model, sourceOf(formula, 'rule'));
}

function sourceOf(definition: unknown, whole: string): Source {
  const text = toJson(definition, []);
  let root: Node | undefined;
  const keyPathAt = (offset: number): string =>
    keyPath(pathAt((root ??= parseTree(text)!), offset), whole);
  return { text, keyPathAt };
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

/** Unlike `JSON.stringify`, this refuses what it would have to drop or change. */
function toJson(value: unknown, path: (string | number)[]): string {
  if (value === null || ['string', 'boolean'].includes(typeof value) || Number.isFinite(value)) {
    return JSON.stringify(value);
  }
  checkLimit('nesting', path.length, {});
  const inner = (key: string | number, member: unknown): string => {
    path.push(key);
    const text = toJson(member, path);
    path.pop();
    return text;
  };
  if (Array.isArray(value)) return `[${Array.from(value, (item, at) => inner(at, item)).join()}]`;
  const type = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (type !== 'Object') {
    const found = type === 'Number' || value === undefined ? String(value) : `a ${type}`;
    const advice = typeof value === 'function' ? ' Write a formula as an expression string.' : '';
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

function keyPath(path: readonly (string | number)[], whole: string = 'model'): string {
  const steps = path.map((key) =>
    /^[\p{L}_$][\p{L}\d_$]*$/u.test(String(key)) ? `.${key}` : `[${JSON.stringify(key)}]`,
  );
  return steps.join('').replace(/^\./, '') || whole;
}
