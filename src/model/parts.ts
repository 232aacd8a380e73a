import type { Origin } from '../support/source.js';
import { type Formula, readsSlot } from './formula.js';
import type { ObjectiveName } from './objective.js';
import type { Signature } from './signature.js';
import type { Value, Variable } from './variable.js';

/** A formula, and where it was written. */
export interface Clause {
  readonly formula: Formula;
  readonly origin?: Origin;
  /** It may be invalid in some states, which is an error only if one of them matters. */
  readonly mayFail?: true;
}

/** By target; see `Signature`. */
export type Effects = ReadonlyMap<number, Clause>;

/** Something that is decided together with an action. Its values are among those of its slot. */
export interface Choice extends Variable {
  readonly slot: number;
}

export interface ActionParts {
  readonly name: string;
  readonly description?: string;
  /** With these, it stands for every combination of their values that `when` can allow. */
  readonly choices?: readonly Choice[];
  /** See `ActionSchema`. */
  readonly defaults?: readonly Value[];
  readonly when?: Clause;
  /** These replace the model's `dynamics`. */
  readonly effects: Effects;
  readonly reward?: Clause;
  readonly cost?: Clause;
  readonly origin?: Origin;
}

export type ParameterValue =
  Value | readonly ParameterValue[] | { readonly [key: string]: ParameterValue };

export interface Goal {
  readonly name: string;
  readonly weight: number;
  readonly reward: Clause;
}

/**
 * All that a model says. Only effects and an action's reward and cost may read outcome slots; every
 * other formula reads the present state, and perhaps the step. Choices are read only by an action's
 * own formulas and by `dynamics`; `listedParts` gives the same model without any.
 */
export interface ModelParts {
  readonly name?: string;
  readonly description?: string;
  /** The file that it was read from, for errors that belong to no line. */
  readonly file?: string;
  readonly signature: Signature;
  /** Names for shared formulas. They change no meaning, and keep a written model readable. */
  readonly definitions: ReadonlyMap<string, Formula>;
  /** The constants that it was read with, for rules and events that name them. */
  readonly parameters?: Readonly<Record<string, ParameterValue>>;
  readonly dynamics: Effects;
  readonly actions: readonly ActionParts[];
  readonly reward?: Clause;
  readonly goals: readonly Goal[];
  readonly terminal?: Clause;
  /** Of a flat model: the states that its reader took as terminal, for `check` to show. */
  readonly terminalStates?: readonly Value[];
  /** Paid in the state that the last step of a horizon leads to. See `finalRewardOf`. */
  readonly finalReward?: Clause;
  /** What must hold in every state that can be reached. `terminal` holds wherever one does not. */
  readonly invariants?: readonly Clause[];
  /** An effect for each state variable. It may read the start of others, but not the step. */
  readonly initial?: readonly Clause[];
  readonly objective?: ObjectiveName;
  /** Only the objective `total` uses it. */
  readonly discount?: number;
  readonly discountOrigin?: Origin;
  readonly horizon?: number;
  readonly epsilon?: number;
}

/** Every formula that the model uses, as often as it stands there. */
export function clausesOf(parts: ModelParts): Clause[] {
  const clauses = [
    ...parts.dynamics.values(),
    ...parts.actions.flatMap(({ when, effects, reward, cost }) => [
      when,
      reward,
      cost,
      ...effects.values(),
    ]),
    ...[parts.reward, parts.terminal, parts.finalReward],
    ...parts.goals.map(({ reward }) => reward),
    ...(parts.initial ?? []),
  ];
  return clauses.filter((clause) => clause !== undefined);
}

const suspected = new WeakMap<ModelParts, boolean>();

/** Whether any clause may fail. */
export function hasSuspects(parts: ModelParts): boolean {
  if (!suspected.has(parts))
    suspected.set(
      parts,
      clausesOf(parts).some(({ mayFail }) => mayFail),
    );
  return suspected.get(parts)!;
}

/** The first formula that reads the step, if any does. */
export function stepReader(parts: ModelParts): Clause | undefined {
  const { stepSlot } = parts.signature;
  if (stepSlot === undefined) return undefined;
  return clausesOf(parts).find(({ formula }) => readsSlot(formula, stepSlot));
}
