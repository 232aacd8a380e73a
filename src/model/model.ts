import { OptionError } from '../support/errors.js';
import { actionNames, hasChoices } from './listing.js';
import { DEFAULT_OBJECTIVE, type ObjectiveName } from './objective.js';
import type { ModelParts } from './parts.js';
import type { State, Variable } from './variable.js';

export const DEFAULT_DISCOUNT = 0.9;
export const DEFAULT_EPSILON = 1e-5;

/** A factored Markov decision process that has been checked. It never changes. */
export class Model<S extends State = State, A extends string = string> {
  readonly name?: string;
  readonly description?: string;
  readonly variables: readonly Variable[];
  /**
   * The names of the actions, in the model's order. An action with choices has a name for each
   * combination, and reading this throws if those are too many to list.
   */
  declare readonly actions: readonly A[];
  /** The product of the variables' sizes. */
  readonly stateCount: number;
  readonly objective: ObjectiveName;
  /** 1 unless the objective is `total`. */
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
    let names: readonly string[] | undefined;
    const get = (): readonly string[] => (names ??= Object.freeze(actionNames(parts)));
    // Combinations are listed only when something needs the list.
    Object.defineProperty(this, 'actions', {
      enumerable: true,
      ...(hasChoices(parts) ? { get } : { value: get() }),
    });
    this.stateCount = parts.signature.space.count;
    this.objective = parts.objective ?? DEFAULT_OBJECTIVE;
    this.discount = discountOf(parts);
    this.horizon = parts.horizon;
    this.epsilon = parts.epsilon ?? DEFAULT_EPSILON;
    this.warnings = Object.freeze([...warnings]);
    this.parts = Object.freeze(parts);
    Object.defineProperty(this, 'parts', { enumerable: false });
    Object.freeze(this);
  }
}

export function discountOf({
  objective = DEFAULT_OBJECTIVE,
  discount = DEFAULT_DISCOUNT,
}: ModelParts): number {
  return objective === 'total' ? discount : 1;
}

/** For callers without types. */
export function checkModel(model: unknown): void {
  if (model instanceof Model) return;
  throw new OptionError('Expected a Model. Make one with defineModel, parseModel or loadModel.');
}
