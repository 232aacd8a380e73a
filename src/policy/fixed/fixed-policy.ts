import type { StateFunction, StateSet } from '../policy-data.js';

/** Chances of actions, which are numbered as in the model. Empty where there is nothing to do. */
export interface ActionDistribution {
  readonly indices: readonly number[];
  readonly probabilities: readonly number[];
}

/** What to do in one step. */
export interface DecisionRule {
  /** Of the model's variables and value indices. It gives an index into `distributions`. */
  readonly codes: StateFunction;
  readonly distributions: readonly ActionDistribution[];
  /** Whether the allowed actions share the chance of the others, which is otherwise a mistake. */
  readonly amongAllowed: boolean;
}

/** A fixed way to act in a model: a policy, a user's rule, or at random. */
export interface FixedPolicy {
  /** For messages: "The policy", "The rule". */
  readonly subject: string;
  /** With more steps left than this, the choice stays the same. 1 if it never changes. */
  readonly stageCount: number;
  /** Absent if it has a choice in every state. `codes` may be asked only about these. */
  readonly covered?: StateSet;
  /** Takes Infinity where there is no horizon. */
  ruleAt(stepsLeft: number): DecisionRule;
}

export function chanceIn({ indices, probabilities }: ActionDistribution, action: number): number {
  return probabilities[indices.indexOf(action)] ?? 0;
}

/** Spreads a mix over an array with a place for each action. */
export function spreadDistribution({ indices, probabilities }: ActionDistribution, chances: Float64Array): void {
  chances.fill(0);
  for (let at = 0; at < indices.length; at++) chances[indices[at]] = probabilities[at];
}
