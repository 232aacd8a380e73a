// The types of a JSON model file as an object, and those that TypeScript infers from one.
import type { Deciding } from '../model/decision.js';
import type { ObjectiveName } from '../model/objective.js';
import type { ParameterValue } from '../model/parts.js';
import type { Value } from '../model/variable.js';
import type { Distribution } from '../probability/distribution.js';

export type Named<T> = { readonly [name: string]: T };

/** A number, or an expression of parameters. */
type Constant = number | string;

/** Labels, numbers, `'boolean'`, the name of a list in `parameters`, or a range. */
export type DomainDefinition =
  | readonly string[]
  | readonly number[]
  | 'boolean'
  | (string & Record<never, never>)
  | { readonly min: Constant; readonly max: Constant; readonly step?: Constant };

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

/** Two of them. As a tuple, this would refuse an array that a program has in a variable. */
type Arguments = readonly FormulaDefinition[];

/** A formula that may end in `chance` or in a distribution. */
export type EffectDefinition =
  | number
  | boolean
  | string
  | Distribution<Value>
  | {
      readonly chance:
        | FormulaDefinition
        | Named<FormulaDefinition>
        | readonly FormulaDefinition[]
        | Distribution<Value>;
    }
  | { readonly poisson: FormulaDefinition }
  | { readonly geometric: FormulaDefinition }
  | { readonly binomial: Arguments }
  | { readonly negativeBinomial: Arguments }
  | { readonly normal: Arguments }
  | { readonly gamma: Arguments }
  | { readonly uniform: Arguments }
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
  readonly choose?: Named<DomainDefinition>;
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
  readonly parameters?: Named<ParameterValue>;
  readonly variables: V;
  readonly draws?: Named<DomainDefinition>;
  readonly define?: Named<EffectDefinition>;
  readonly dynamics?: Named<EffectDefinition>;
  readonly actions: { readonly [name in A]: ActionDefinition };
  readonly reward?: FormulaDefinition;
  readonly goals?: Named<{ readonly weight?: Constant; readonly reward: FormulaDefinition }>;
  readonly terminal?: FormulaDefinition;
  readonly finalReward?: FormulaDefinition;
  readonly initial?: Named<EffectDefinition>;
  readonly objective?: ObjectiveName;
  readonly discount?: Constant;
  readonly horizon?: Constant;
  readonly epsilon?: Constant;
}

/** The names that a key declares: `wear[m in 1..n]` has `wear[1]`, `wear[2]` and so on. */
type MembersOf<Key> = Key extends `${infer Family}[${string} in ${string}]`
  ? Key extends `${string},${string}`
    ? `${Family}[${string}]`
    : `${Family}[${Key extends `${string}..${string}` ? number : string}]`
  : Key;

/** @typeParam P The parameters whose values are known. */
type ValueIn<D, P> = D extends 'boolean'
  ? boolean
  : D extends readonly (infer Listed extends Value)[]
    ? Listed
    : D extends keyof P
      ? P[D] extends readonly (infer Listed extends Value)[]
        ? Listed
        : Value
      : D extends string
        ? Value
        : number;

/** The states of a model with these variables. */
export type StateOf<V, P = unknown> = {
  readonly [name in keyof V as MembersOf<name>]: ValueIn<V[name], P>;
};

/** The parameters whose values are sure to be those in the definition. */
export type KnownParameters<P, Replaced extends string> = string extends keyof P
  ? unknown
  : [Replaced] extends [never]
    ? P
    : Omit<P, Replaced>;

/**
 * The names of the actions `A`. Those with choices carry the type of their decisions.
 * @typeParam C The `choose` of each action.
 */
export type ActionNames<A extends string | number, C, P> = [Choosing<C>] extends [never]
  ? `${A}`
  : {
      [name in A]: name extends Choosing<C> & keyof C ? NamesOf<`${name}`, C[name], P> : `${name}`;
    }[A];

/** The actions that surely have a `choose`. */
type Choosing<C> = keyof {
  [
    name in keyof C as unknown extends C[name] ? never : C[name] extends object ? name : never
  ]: unknown;
};

type NamesOf<Action extends string, Choose, P> = (Action | `${Action}(${string})`) &
  Deciding<{ readonly action: Action; readonly choices: StateOf<Choose, P> }>;

/** The keys that can set what a key declares. Any index of a family will do. */
type KeysFor<Key> = Key extends `${infer Family}[${string}]`
  ? `${Family}[${string}]`
  : Key extends string | number
    ? `${Key}`
    : never;

/**
 * Effects whose keys must be variables or draws. Computed keys cannot be checked.
 * @typeParam Key Inferred as the keys of all effects.
 * @typeParam Variable Inferred likewise, but bounded by the keys of the variables. So it stands for
 * those if a key is none of them, and it is still known inside a function that is generic in them.
 */
export type EffectsOn<Key extends PropertyKey, Variable extends PropertyKey, Draw> = {
  readonly [key in Variable]?: unknown;
} & {
  readonly [key in Key]?: string extends Key
    ? unknown
    : KeysFor<key> extends KeysFor<Variable | Draw>
      ? unknown
      : { readonly 'no variable or draw has the name': key };
};
