import type { Domains } from '../../model/constraints.js';
import type { Formula } from '../../model/formula.js';
import type { Effects } from '../../model/parts.js';
import type { Term } from '../../problem/reward-terms.js';

/** A term of a constraint among the subproblems, which is known by its number. */
export interface Usage extends Term {
  readonly constraint: number;
}

/** What a subproblem sees of an action, or of ending in a terminal state. */
export interface LocalMove {
  /** Absent if nothing follows. */
  readonly effects?: Effects;
  readonly choices: Domains;
  /** It is not offered before this step. */
  readonly firstStep: number;
  /** Holds wherever the move can be made in the whole model. */
  readonly condition: Formula;
  readonly terms: readonly Term[];
  readonly usages: readonly Usage[];
}

/** The small MDP of a group. */
export interface Subproblem {
  /** The variables that make up its state. */
  readonly variables: readonly number[];
  readonly readsStep: boolean;
  /** The variables that it reads but does not follow. It chooses their values anew in each step. */
  readonly outside: Domains;
  readonly moves: readonly LocalMove[];
  readonly finalTerms: readonly Term[];
}

/** Subproblems that are the same but for the names of their slots. */
export interface Kind {
  readonly subproblem: Subproblem;
  /** The `variables` of each. */
  readonly members: readonly (readonly number[])[];
}

/** In every step of any run, the usages of all subproblems add up to at most 0, or to 0. */
export interface Constraint {
  readonly isEquation: boolean;
  /** Whether it ties many subproblems with one multiplier, which is then worth finding first. */
  readonly isMain: boolean;
}

export interface Relaxation {
  readonly kinds: readonly Kind[];
  readonly constraints: readonly Constraint[];
}
