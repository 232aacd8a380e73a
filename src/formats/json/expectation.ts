import type { Formula } from '../../model/formula.js';
import { kindOf, type Value, type Variable } from '../../model/variable.js';

/** What a place in a model takes. It decides whether `low` or `"3"` is a label there. */
export interface Expectation {
  readonly type: 'number' | 'label' | 'any';
  /** The labels that are at home here. */
  readonly labels: ReadonlySet<string>;
  /** The variable that they belong to, if there is one. */
  readonly owner?: string;
  /** Set where an effect may end in `chance`: what its outcomes are expected to be. */
  readonly outcome?: Expectation;
  /** The values of that effect's target, in the order of their declaration. */
  readonly values?: readonly Value[];
  /** Whether `{ "chance": p }` will do. */
  readonly mayBeBoolean?: boolean;
}

export const NUMBER: Expectation = { type: 'number', labels: new Set() };

/** Makes each expectation once, since a definition is read once for each that it meets. */
export class Expectations {
  readonly anyValue: Expectation;
  readonly anyLabel: Expectation;
  readonly anyEffect: Expectation;
  private readonly effects = new Map<Variable, Expectation>();
  /** Variables with the same numbers share one. */
  private readonly byValues = new Map<string, Expectation>();

  constructor(
    labels: ReadonlySet<string>,
    private readonly trueFirst: ReadonlySet<string>,
  ) {
    this.anyValue = { type: 'any', labels };
    this.anyLabel = { type: 'label', labels };
    this.anyEffect = { ...this.anyValue, outcome: this.anyValue, mayBeBoolean: true };
  }

  effectOn(variable: Variable): Expectation {
    if (!this.effects.has(variable)) this.effects.set(variable, this.newEffect(variable));
    return this.effects.get(variable)!;
  }

  valueOf(variable: Variable): Expectation {
    return this.effectOn(variable).outcome!;
  }

  private newEffect(variable: Variable): Expectation {
    const { name } = variable;
    const values = this.trueFirst.has(name) ? [true, false] : variable.values;
    const kind = kindOf(variable);
    if (kind === 'label') {
      const outcome: Expectation = {
        type: 'label',
        labels: new Set(values.map(String)),
        owner: name,
      };
      return { ...outcome, outcome, values };
    }
    const key = values.join();
    if (!this.byValues.has(key))
      this.byValues.set(key, {
        ...NUMBER,
        outcome: NUMBER,
        values,
        mayBeBoolean: kind === 'boolean',
      });
    return this.byValues.get(key)!;
  }
}

/** Undefined if there is a mistake in it, which has been noted. */
export type Reading = Formula | undefined;

export function areRead(readings: readonly Reading[]): readings is readonly Formula[] {
  return !readings.includes(undefined);
}
