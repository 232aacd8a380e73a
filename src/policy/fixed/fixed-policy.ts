import type { StateFunction, StateSet } from '../policy-data.js';

/** Chances of actions, which are numbered as in the model. Empty where there is nothing to do. */
export interface Mix {
  readonly indices: readonly number[];
  readonly probabilities: readonly number[];
}

/** What to do in one step. */
export interface Choice {
  /** Of the model's variables and value indices. It gives an index into `mixes`. */
  readonly codes: StateFunction;
  readonly mixes: readonly Mix[];
  /** Whether the allowed actions share the chance of the others, which is otherwise a mistake. */
  readonly amongAllowed: boolean;
}

/** A fixed way to act in a model: a policy, a user's rule, or at random. */
export interface Conduct {
  /** For messages: "The policy", "The rule". */
  readonly subject: string;
  /** With more steps left than this, the choice stays the same. 1 if it never changes. */
  readonly stageCount: number;
  /** Absent if it has a choice in every state. `codes` may be asked only about these. */
  readonly covered?: StateSet;
  /** Takes Infinity where there is no horizon. */
  choice(stepsLeft: number): Choice;
}

export function chanceIn({ indices, probabilities }: Mix, action: number): number {
  return probabilities[indices.indexOf(action)] ?? 0;
}

/** Spreads a mix over an array with a place for each action. */
export function spreadMix({ indices, probabilities }: Mix, chances: Float64Array): void {
  chances.fill(0);
  for (let at = 0; at < indices.length; at++) chances[indices[at]] = probabilities[at];
}
