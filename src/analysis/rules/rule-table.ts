import type { Value, Variable } from '../../model/variable.js';

export interface RuleCondition {
  readonly variable: string;
  /** The condition holds where the variable has one of these. */
  readonly values: readonly Value[];
  /** The same for people: `high`, `a, b`, `not a`, `1–3`, `≥ 2`. */
  readonly text: string;
}

export interface PolicyRule<A extends string = string> {
  /** All must hold. */
  readonly conditions: readonly RuleCondition[];
  /** Undefined where the state is terminal. */
  readonly action: A | undefined;
}

/** An ordered list: in a planned state, the first rule that matches gives an optimal action. */
export interface RuleTable<A extends string = string> {
  /** Those that some rule tests, in the model's order. The steps left, if tested, come first. */
  readonly variables: readonly Variable[];
  readonly rules: readonly PolicyRule<A>[];
  /**
   * If so, the last rule has no conditions. If not, the list is cut short: its rules are right, but
   * some planned states match none.
   */
  readonly isComplete: boolean;
  /** The steps left that the rules are for, where the problem has a horizon. */
  readonly stepsLeft?: number | 'all';
  /** Sentences that a reader needs: where the rules hold, and whether they are cut short. */
  readonly notes: readonly string[];
}

export const STEPS_LEFT = 'steps left';

/** The name for a column of the table's own, which no variable may have. */
export function freeName(name: string, variables: readonly Variable[]): string {
  return variables.some((other) => other.name === name) ? freeName(`${name}*`, variables) : name;
}
