import type { DecisionRule } from '../../policy/fixed/fixed-policy.js';
import type { StateFunction } from '../../policy/policy-data.js';
import type { StateList } from '../../policy/state-list.js';

/** The row without entries: nothing follows a choice that has it. */
export const ENDING_ROW = 0;

/**
 * A decision process with its states listed, in compressed rows.
 *
 * The choices of state s run from `choiceStart[s]` up to `choiceStart[s + 1]`. Choice c pays
 * `rewards[c]`, and then moves by the row `choiceRow[c]`. Row r runs from `rowStart[r]` up to
 * `rowStart[r + 1]` in `targets` and `probabilities`. Choices may share a row, and a row may name a
 * target twice. A terminal state has one choice, with the ending row.
 */
export interface FlatMdp {
  readonly stateCount: number;
  readonly choiceStart: Int32Array;
  readonly choiceRow: Int32Array;
  readonly rewards: Float64Array;
  readonly rowStart: Int32Array;
  readonly targets: Int32Array;
  readonly probabilities: Float64Array;
  /** How often a probability was rounded, where the length of its row does not tell. */
  readonly roundings?: number;
}

/** The planned states of an engine as a list, with all that can be done in each. */
export interface Listed {
  readonly states: StateList;
  /** By state. */
  load(f: Pick<StateFunction, 'at'>): Float64Array;
  /** With each choice's set of actions. A rule leaves each state one choice, without a set. */
  flatMdp(rule?: DecisionRule): { mdp: FlatMdp; sets: Int32Array };
}
