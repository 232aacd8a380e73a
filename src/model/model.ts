import { OptionError } from '../support/errors.js';
import type { Formula } from './formula.js';
import type { Signature } from './signature.js';
import type { Origin } from '../support/source.js';
import type { State, Variable } from './variable.js';

export const DEFAULT_DISCOUNT = 0.9;
export const DEFAULT_EPSILON = 1e-5;

/** A formula, and where it was written. */
export interface Clause {
  readonly formula: Formula;
  readonly origin?: Origin;
}

/** By target; see `Signature`. */
export type Effects = ReadonlyMap<number, Clause>;

export interface ActionParts {
  readonly name: string;
  readonly description?: string;
  readonly when?: Clause;
  /** These replace the model's `dynamics`. */
  readonly effects: Effects;
  readonly reward?: Clause;
  readonly cost?: Clause;
  readonly origin?: Origin;
}

export interface Goal {
  readonly name: string;
  readonly weight: number;
  readonly reward: Clause;
}

/**
 * All that a model says. Only effects and an action's reward and cost may read outcome slots; every
 * other formula reads the present state alone.
 */
export interface ModelParts {
  readonly name?: string;
  readonly description?: string;
  /** The file that it was read from, for errors that belong to no line. */
  readonly file?: string;
  readonly signature: Signature;
  /** Names for shared formulas. They change no meaning, and keep a written model readable. */
  readonly definitions: ReadonlyMap<string, Formula>;
  readonly dynamics: Effects;
  readonly actions: readonly ActionParts[];
  readonly reward?: Clause;
  readonly goals: readonly Goal[];
  readonly terminal?: Clause;
  /** What must hold in every state that can be reached. `terminal` holds wherever one does not. */
  readonly invariants?: readonly Clause[];
  /** An effect for each state variable. It may read the start of others, without a cycle. */
  readonly initial?: readonly Clause[];
  readonly discount?: number;
  readonly discountOrigin?: Origin;
  readonly horizon?: number;
  readonly epsilon?: number;
}

/** A factored Markov decision process that has been checked. It never changes. */
export class Model<S extends State = State, A extends string = string> {
  readonly name?: string;
  readonly description?: string;
  readonly variables: readonly Variable[];
  /** The names of the actions, in the model's order. */
  readonly actions: readonly A[];
  /** The product of the variables' sizes. */
  readonly stateCount: number;
  readonly discount: number;
  readonly horizon?: number;
  readonly epsilon: number;
  /** What was mended on reading, such as probabilities that were rescaled. */
  readonly warnings: readonly string[];
  /** Carries the type of this model's states; it has no value. */
  declare readonly stateType?: S;
  /** @internal */
  readonly parts: ModelParts;

  /** @internal Readers go through `buildModel`, which checks the parts first. */
  constructor(parts: ModelParts, warnings: readonly string[]) {
    this.name = parts.name;
    this.description = parts.description;
    this.variables = parts.signature.variables;
    this.actions = Object.freeze(parts.actions.map(({ name }) => name as A));
    this.stateCount = parts.signature.space.count;
    this.discount = parts.discount ?? DEFAULT_DISCOUNT;
    this.horizon = parts.horizon;
    this.epsilon = parts.epsilon ?? DEFAULT_EPSILON;
    this.warnings = Object.freeze([...warnings]);
    this.parts = Object.freeze(parts);
    Object.defineProperty(this, 'parts', { enumerable: false });
    Object.freeze(this);
  }
}

/** For callers without types. */
export function checkModel(model: unknown): void {
  if (model instanceof Model) return;
  throw new OptionError('Expected a Model. Make one with defineModel, parseModel or loadModel.');
}
