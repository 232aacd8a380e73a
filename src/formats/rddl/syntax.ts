// What RDDL says, as it was written. Every node is also the place where it begins.
import type { Origin } from '../../support/source.js';

/** Without a leading `?`, `@` or `$`. */
export interface Name extends Origin {
  readonly name: string;
}

export interface Parameter extends Name {
  readonly type: Name;
}

/** `&` is given as `^`. */
export type Operator =
  '+' | '-' | '*' | '/' | '==' | '~=' | '<' | '<=' | '>' | '>=' | '^' | '|' | '=>' | '<=>';

/** `pos-inf` and `neg-inf` are numbers. */
interface Literal extends Origin {
  readonly kind: 'literal';
  readonly value: number | boolean;
}

/** `?x` */
interface VariableUse extends Name {
  readonly kind: 'variable';
}

/** `@low` or `$c1`. */
interface ObjectUse extends Name {
  readonly kind: 'object';
}

/** `running'(?x)`. A bare name may also be an object. */
export interface FluentUse extends Name {
  readonly kind: 'fluent';
  readonly isNext: boolean;
  readonly args: readonly Expression[];
}

export interface Prefix extends Origin {
  readonly kind: 'prefix';
  readonly operator: '-' | '~';
  readonly operand: Expression;
}

/** A run of operators of one precedence, to be applied from the left. */
export interface Chain extends Origin {
  readonly kind: 'chain';
  readonly first: Expression;
  /** At least one. Each is placed at its operator. */
  readonly rest: readonly (Origin & {
    readonly operator: Operator;
    readonly operand: Expression;
  })[];
}

export interface Conditional extends Origin {
  readonly kind: 'if';
  readonly condition: Expression;
  readonly whenTrue: Expression;
  readonly whenFalse: Expression;
}

export interface Switch extends Origin {
  readonly kind: 'switch';
  readonly subject: Expression;
  /** The default has no `match`. */
  readonly cases: readonly { readonly match?: Expression; readonly result: Expression }[];
}

/** `name_{?x : type} body`, for any name: `sum`, `exists`, `argmax`, `Discrete`, … */
export interface Aggregate extends Name {
  readonly kind: 'aggregate';
  readonly parameters: readonly Parameter[];
  readonly body: Expression;
}

/** `name[a, b]`, for any name; or a distribution with plain arguments, as in `Bernoulli(p)`. */
export interface Call extends Name {
  readonly kind: 'function' | 'distribution';
  readonly args: readonly Expression[];
}

/** `Discrete(type, @a : p, …)`, or `UnnormDiscrete`. */
export interface Table extends Name {
  readonly kind: 'table';
  readonly type: Name;
  /** `otherwise` has no `probability`. */
  readonly cases: readonly { readonly outcome: Name; readonly probability?: Expression }[];
}

/** RDDL that no finite model has a use for: vectors, matrices, external functions. */
interface Unsupported extends Origin {
  readonly kind: 'unsupported';
  /** A phrase such as "the distribution Dirichlet". */
  readonly what: string;
}

export type Expression =
  | Literal
  | VariableUse
  | ObjectUse
  | FluentUse
  | Prefix
  | Chain
  | Conditional
  | Switch
  | Aggregate
  | Call
  | Table
  | Unsupported;

/** A default, or a value in an instance. A bare name is an object here. */
export type Constant = Literal | ObjectUse;

export interface TypeDeclaration extends Name {
  /** Of an enum. A range such as `{@1 .. @4}` is written out. */
  readonly values?: readonly Name[];
  /** Of an object type, unless that is `object`. */
  readonly parent?: Name;
}

export interface ObjectsDeclaration extends Name {
  readonly objects: readonly Name[];
}

export type FluentKind =
  | 'non-fluent'
  | 'state-fluent'
  | 'action-fluent'
  | 'interm-fluent'
  | 'derived-fluent'
  | 'observ-fluent';

export interface FluentDeclaration extends Name {
  readonly kind: FluentKind;
  readonly parameters: readonly Name[];
  /** `bool`, `int`, `real`, or a declared type. */
  readonly range: Name;
  readonly default?: Constant;
}

export interface Cpf {
  readonly head: FluentUse;
  readonly body: Expression;
}

/** `f(a, b) = value;`. Without a value it is true, or false after `~`. */
export interface Assignment extends Name {
  readonly args: readonly Name[];
  readonly value: Constant;
}

/** A section that is absent is an empty list, and one that is repeated is joined. */
export interface Domain extends Name {
  readonly kind: 'domain';
  readonly types: readonly TypeDeclaration[];
  readonly objects: readonly ObjectsDeclaration[];
  readonly fluents: readonly FluentDeclaration[];
  readonly cpfs: readonly Cpf[];
  readonly reward?: Expression;
  /** `state-action-constraints` */
  readonly constraints: readonly Expression[];
  readonly preconditions: readonly Expression[];
  readonly invariants: readonly Expression[];
  readonly termination: readonly Expression[];
}

export interface NonFluents extends Name {
  readonly kind: 'non-fluents';
  readonly domain?: Name;
  readonly objects: readonly ObjectsDeclaration[];
  readonly values: readonly Assignment[];
}

export interface Setting extends Origin {
  /** `pos-inf` is Infinity. */
  readonly value: number;
}

export interface Instance extends Name {
  readonly kind: 'instance';
  readonly domain?: Name;
  /** The block that `non-fluents = name;` refers to. */
  readonly nonFluents?: Name;
  readonly objects: readonly ObjectsDeclaration[];
  /** Of a `non-fluents { … }` section in the instance itself. */
  readonly values: readonly Assignment[];
  readonly start: readonly Assignment[];
  readonly maxNondefActions?: Setting;
  readonly horizon?: Setting;
  /** `horizon = terminate-when (…)` */
  readonly terminateWhen?: Expression;
  readonly discount?: Setting;
}

export type Block = Domain | NonFluents | Instance;
