import { kindOf, type Variable } from '../../model/variable.js';

/** What a place in a model takes. It decides whether `low` or `"3"` is a label there. */
export interface Expectation {
  readonly type: 'number' | 'label' | 'any';
  /** The labels that are at home here. */
  readonly labels: ReadonlySet<string>;
  /** The variable that they belong to, if there is one. */
  readonly owner?: string;
  /** Set where an effect may end in `chance`: what its outcomes are expected to be. */
  readonly outcome?: Expectation;
  /** Whether `{ "chance": p }` will do. */
  readonly mayBeBoolean?: boolean;
}

export const NUMBER: Expectation = { type: 'number', labels: new Set() };
const NUMBER_EFFECT: Expectation = { ...NUMBER, outcome: NUMBER };
const BOOLEAN_EFFECT: Expectation = { ...NUMBER_EFFECT, mayBeBoolean: true };

/** Makes each expectation once, since a definition is read once for each that it meets. */
export class Expectations {
  readonly anyValue: Expectation;
  readonly anyLabel: Expectation;
  readonly anyEffect: Expectation;
  private readonly labelEffects = new Map<Variable, Expectation>();

  constructor(labels: ReadonlySet<string>) {
    this.anyValue = { type: 'any', labels };
    this.anyLabel = { type: 'label', labels };
    this.anyEffect = { ...this.anyValue, outcome: this.anyValue, mayBeBoolean: true };
  }

  effectOn(variable: Variable): Expectation {
    const kind = kindOf(variable);
    if (kind !== 'label') return kind === 'boolean' ? BOOLEAN_EFFECT : NUMBER_EFFECT;
    if (!this.labelEffects.has(variable)) {
      const labels = new Set(variable.values.map(String));
      const outcome: Expectation = { type: 'label', labels, owner: variable.name };
      this.labelEffects.set(variable, { ...outcome, outcome });
    }
    return this.labelEffects.get(variable)!;
  }

  valueOf(variable: Variable): Expectation {
    return this.effectOn(variable).outcome!;
  }
}
