// A policy as a table, with a row for each planned state.
import type { Value } from '../model/variable.js';
import { orderedMembers } from '../policy/members.js';
import { type StateSet, statesOf } from '../policy/policy-data.js';
import type { PolicyLookahead } from '../policy/policy-lookahead.js';
import type { Policy } from '../policy/policy.js';
import { FmdpError } from '../support/errors.js';
import { type Meter, UNMETERED } from '../support/meter.js';
import { csvText, headerCells, valueCell } from './csv-cells.js';

const CHUNK_LENGTH = 1 << 16;

export interface TableOptions {
  /** From 1 to the horizon, which is the default. */
  readonly stepsLeft?: number;
  /** Gives a column for each action. */
  readonly lookahead?: PolicyLookahead;
}

/** The cells after a state's own, or undefined if it has no row. */
type Answer = (state: Int32Array) => string | undefined;

/** The sets whose states have rows. Absent if all states have. */
export function tabulatedSets(policy: Policy, stepsLeft?: number): StateSet[] | undefined {
  if (policy.kind === 'anytime') return undefined;
  const { data } = policy;
  const states = statesOf(data, policy.stage(stepsLeft));
  return states && (data.lost ? [states, data.lost] : [states]);
}

/** The text, in pieces. The last variable changes fastest. */
export function* policyCsv(
  policy: Policy,
  options: TableOptions = {},
  meter: Meter = UNMETERED,
): Generator<string> {
  const { variables, space } = policy;
  const header = [
    ...variables.map(({ name }) => name),
    ...['action', 'value', ...(policy.objective === 'average' ? ['gain'] : [])],
    ...(options.lookahead ? policy.actionNames : []),
  ];
  let chunk = csvText([headerCells(header)]);
  const cells = variables.map(({ values }) => values.map(quoted));
  const answer = (policy.kind === 'anytime' ? estimates : exactAnswers)(policy, options, meter);
  const sets = tabulatedSets(policy, options.stepsLeft);
  for (const state of orderedMembers(space.sizes, sets, meter)) {
    meter.spend(state.length);
    const rest = answer(state);
    if (rest === undefined) continue;
    for (let at = 0; at < state.length; at++) chunk += `${cells[at][state[at]]},`;
    chunk += `${rest}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}

function exactAnswers(policy: Policy, { stepsLeft, lookahead }: TableOptions): Answer {
  const { actionSets, lost } = policy.data;
  const { choice, value, gain } = policy.stage(stepsLeft);
  const names = policy.actionNames.map(quoted);
  return (state) => {
    const isLost = lost?.at(state) === 1;
    let row = isLost
      ? ',-Infinity'
      : `${names[actionSets[choice.at(state)][0]] ?? ''},${value.at(state)}`;
    if (gain) row += `,${isLost ? '' : gain.at(state)}`;
    if (!lookahead) return row;
    const values = isLost ? undefined : lookahead.at(state, stepsLeft);
    for (let action = 0; action < names.length; action++) row += `,${values?.get(action) ?? ''}`;
    return row;
  };
}

function estimates(policy: Policy, { stepsLeft }: TableOptions, meter: Meter): Answer {
  return (indices) => {
    meter.poll();
    const state = policy.space.decode(indices);
    try {
      const action = policy.action(state, stepsLeft);
      const gain = policy.objective === 'average' ? ',' : '';
      return `${action === undefined ? '' : quoted(action)},${policy.value(state, stepsLeft)}${gain}`;
    } catch (error) {
      // A model need not be valid in a state that cannot be reached.
      if (error instanceof FmdpError) return undefined;
      throw error;
    }
  };
}

function quoted(value: Value): string {
  return typeof value === 'string' ? csvText([[valueCell(value)]]).slice(0, -1) : String(value);
}
