import type { Formula } from '../../model/formula.js';
import type { Signature } from '../../model/signature.js';
import type { Variable } from '../../model/variable.js';

/** A user's own way to act in one model: a formula whose leaves are action names. */
export class Rule {
  readonly variables: readonly Variable[];
  /** The names of all actions, in the model's order. */
  readonly actionNames: readonly string[];
  /** @internal The model's, with one more draw, whose values are the actions. */
  readonly signature: Signature;
  /** @internal An effect on that draw. */
  readonly formula: Formula;

  /** @internal */
  constructor(signature: Signature, formula: Formula) {
    this.variables = signature.variables;
    this.actionNames = signature.draws.at(-1)!.values.map(String);
    this.signature = signature;
    this.formula = formula;
  }

  /** @internal The slot of that draw. */
  get slot(): number {
    return this.signature.sizes.length - 1;
  }
}
