import { judgeProbability, judgeTotal, RESCALED, WRONG } from '../../problem/validation/faults.js';
import { locate, ModelError } from '../../support/errors.js';
import { MOST_MISTAKES } from '../../support/mistakes.js';
import { significant } from '../../support/numbers.js';
import { quote } from '../checks.js';
import type { Transitions } from './transitions.js';

/** An action that is allowed in a state. */
export interface Choice {
  readonly state: number;
  readonly action: number;
  /** Those of its transitions that can happen. */
  readonly rows: readonly number[];
  /** What their probabilities are to be divided by: 1, unless they were rescaled. */
  readonly divisor: number;
  /** Whether its probabilities are not valid. Then `rows` has them all. */
  readonly isFaulty?: boolean;
}

/**
 * Groups the rows by state and action, and checks the probabilities as in a model file.
 * @returns With `faults`, which count only if the start can reach one.
 */
export function choicesOf(table: Transitions): {
  choices: Choice[];
  warnings: string[];
  faults: ModelError[];
} {
  const { probability, reward } = table;
  const choices: Choice[] = [];
  const faults: ModelError[] = [];
  let rescaled = 0;
  let warning = '';
  forEachGroup(table, (all) => {
    const [first] = all;
    const wrong = all.find((row) => judgeProbability(probability[row]) === WRONG);
    const rows = all.every((row) => probability[row] > 0)
      ? all
      : all.filter((row) => probability[row] > 0);
    const isForbidden = (rows.length > 0 ? rows : all).some((row) => reward[row] === -Infinity);
    if (isForbidden) return;
    const pair = { state: table.state[first], action: table.action[first] };
    const addFault = (reason: string, row: number): void => {
      if (faults.length < MOST_MISTAKES) faults.push(new ModelError(reason, table.placeOf(row)));
      choices.push({ ...pair, rows: all, divisor: 1, isFaulty: true });
    };
    if (wrong !== undefined) {
      const fact = `${subjectOf(table, wrong)} include ${probability[wrong]}.`;
      return addFault(`${fact} Each must be from 0 to 1.`, wrong);
    }
    const total = rows.reduce((sum, row) => sum + probability[row], 0);
    const verdict = judgeTotal(total);
    const fact = (): string => `${subjectOf(table, first)} add up to ${significant(total, 10)}.`;
    if (verdict === WRONG) {
      const repeated = total > 1 ? findRepeat(table, rows) : undefined;
      const advice =
        repeated === undefined
          ? adviceOn(total)
          : `They must add up to 1: here the next state ${quote(String(table.states[table.next[repeated]]))} is repeated.`;
      return addFault(`${fact()} ${advice}`, repeated ?? first);
    }
    if (verdict === RESCALED && rescaled++ === 0) {
      warning = locate(`${fact()} They were rescaled to 1`, table.placeOf(first));
    }
    const divisor = verdict === RESCALED ? total : 1;
    choices.push({ state: pair.state, action: pair.action, rows, divisor });
  });
  const others = rescaled > 1 ? `, as were those of ${rescaled - 1} more` : '';
  return { choices, faults, warnings: rescaled > 0 ? [`${warning}${others}.`] : [] };
}

/** Visits the rows of each pair of a state and an action, in their own order. */
function forEachGroup(table: Transitions, visit: (rows: number[]) => void): void {
  const { state, action, actions, states } = table;
  // A linked list for each pair; built from the last row, so that it runs from the first.
  const heads = new Int32Array(states.length * actions.length).fill(-1);
  const following = new Int32Array(state.length);
  for (let row = state.length - 1; row >= 0; row--) {
    const pair = state[row] * actions.length + action[row];
    following[row] = heads[pair];
    heads[pair] = row;
  }
  const rows: number[] = [];
  for (const head of heads) {
    let count = 0;
    for (let row = head; row >= 0; row = following[row]) rows[count++] = row;
    if (count > 0) visit(rows.slice(0, count));
  }
}

function subjectOf({ states, actions, state, action }: Transitions, row: number): string {
  const [inState, ofAction] = [String(states[state[row]]), actions[action[row]]].map(quote);
  return `The probabilities of action ${ofAction} in state ${inState}`;
}

function adviceOn(total: number): string {
  if (total === 0)
    return 'They must add up to 1. To forbid the action, give it the reward -Infinity.';
  if (Math.abs(total - 100) < 1) return 'They must add up to 1: divide percentages by 100.';
  return `They must add up to 1${total < 1 ? ': look for a transition that is missing' : ''}.`;
}

/** The first row whose next state an earlier one has. */
function findRepeat({ next }: Transitions, rows: readonly number[]): number | undefined {
  const seen = new Set<number>();
  return rows.find((row) => seen.size === seen.add(next[row]).size);
}
