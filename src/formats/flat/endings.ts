// A table ends an episode with a transition, and a model ends it in a state.
import type { Value } from '../../model/variable.js';
import type { Choice } from './choices.js';
import type { Transitions } from './transitions.js';

export interface Process {
  readonly table: Transitions;
  readonly choices: readonly Choice[];
}

/**
 * The same process with no `terminated` flags. A state that can only end the episode where it is,
 * for no reward, loses its actions and so is terminal. A flagged transition into any other state
 * is led to an added terminal state, since that state's own rows must not follow it.
 */
export function withTerminalStates({ table, choices }: Process): Process {
  const { terminated, states, reward } = table;
  if (!terminated) return { table, choices };
  const goesOn = new Uint8Array(states.length);
  for (const { state, rows, isFaulty } of choices) {
    const isOver = (row: number): boolean =>
      terminated[row] === 1 && table.next[row] === state && reward[row] === 0;
    if (isFaulty || !rows.every(isOver)) goesOn[state] = 1;
  }
  const kept = choices.filter(({ state }) => goesOn[state]);
  const next = Int32Array.from(table.next);
  for (const { rows } of kept) {
    for (const row of rows) if (terminated[row] && goesOn[next[row]]) next[row] = states.length;
  }
  const all = next.includes(states.length) ? [...states, newState(states)] : states;
  return { table: { ...table, states: all, next, terminated: undefined }, choices: kept };
}

/** @param states Labels, or numbers in rising order. */
function newState(states: readonly Value[]): Value {
  const last = states.at(-1);
  if (typeof last === 'number') return last + 1;
  let label = 'terminated';
  while (states.includes(label)) label += '_';
  return label;
}
