import { ENDING_ROW, type FlatMdp } from '../../engines/sparse/flat-mdp.js';

/** The origin of a choice that was added. */
export const STOP = -1;

export interface Changes {
  /** By choice: 1 for those that stay. */
  readonly keep: Uint8Array;
  /** By choice, in place of its own. */
  readonly rewards?: Float64Array;
  /** By state: the one that takes over its choices, and all moves into it. */
  readonly representatives?: Int32Array;
  /** By state: the reward of one more choice, which ends there. Minus infinity adds none. */
  readonly stops?: Float64Array;
}

export interface DerivedMdp extends FlatMdp {
  /** By choice: which one it was before, or `STOP`. */
  readonly origins: Int32Array;
}

/** A part or a quotient of a process. States keep their numbers, so some may have no choice left. */
export function derive(mdp: FlatMdp, changes: Changes): DerivedMdp {
  const { keep, rewards: paid = mdp.rewards, representatives, stops } = changes;
  const { stateCount } = mdp;
  if (!representatives && !keep.includes(0) && !stops?.some((stop) => stop > -Infinity))
    return { ...mdp, rewards: paid, origins: countingUp(keep.length) };
  const choiceStart = new Int32Array(stateCount + 1);
  const counts = countByState(mdp, keep);
  for (let state = 0; state < stateCount; state++) {
    const owner = representatives ? representatives[state] : state;
    choiceStart[owner + 1] += counts[state] + (stops && stops[state] > -Infinity ? 1 : 0);
  }
  for (let state = 0; state < stateCount; state++) choiceStart[state + 1] += choiceStart[state];

  const origins = new Int32Array(choiceStart[stateCount]).fill(STOP);
  const choiceRow = new Int32Array(origins.length).fill(ENDING_ROW);
  const rewards = new Float64Array(origins.length);
  const next = choiceStart.slice();
  for (let state = 0; state < stateCount; state++) {
    const owner = representatives ? representatives[state] : state;
    for (let origin = mdp.choiceStart[state]; origin < mdp.choiceStart[state + 1]; origin++) {
      if (!keep[origin]) continue;
      const choice = next[owner]++;
      origins[choice] = origin;
      choiceRow[choice] = mdp.choiceRow[origin];
      rewards[choice] = paid[origin];
    }
    if (stops && stops[state] > -Infinity) rewards[next[owner]++] = stops[state];
  }
  let { targets } = mdp;
  if (representatives) {
    targets = targets.slice();
    for (let at = 0; at < targets.length; at++) targets[at] = representatives[targets[at]];
  }
  return { ...mdp, choiceStart, choiceRow, rewards, targets, origins };
}

/** By choice of a derived process: the number that it had before, or 0 if it was added. */
export function inherited({ origins }: DerivedMdp, byOrigin: Float64Array): Float64Array {
  const own = new Float64Array(origins.length);
  for (let choice = 0; choice < own.length; choice++) {
    if (origins[choice] !== STOP) own[choice] = byOrigin[origins[choice]];
  }
  return own;
}

/** The choices that are in one set and not in another. */
export function without(these: Uint8Array, those: Uint8Array): Uint8Array {
  const marks = new Uint8Array(these.length);
  for (let choice = 0; choice < marks.length; choice++)
    marks[choice] = these[choice] & ~those[choice];
  return marks;
}

export function everyState({ stateCount }: FlatMdp): Int32Array {
  return countingUp(stateCount);
}

/** 0, 1, 2 and so on. */
function countingUp(length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let at = 0; at < length; at++) numbers[at] = at;
  return numbers;
}

/** By choice: 1 where the test holds. */
export function choicesWhere(
  { stateCount, choiceStart }: FlatMdp,
  test: (choice: number, state: number) => boolean,
): Uint8Array {
  const marks = new Uint8Array(choiceStart[stateCount]);
  for (let state = 0; state < stateCount; state++) {
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      if (test(choice, state)) marks[choice] = 1;
    }
  }
  return marks;
}

/** By state: how many of its choices are marked. */
export function countByState({ stateCount, choiceStart }: FlatMdp, marks: Uint8Array): Int32Array {
  const counts = new Int32Array(stateCount);
  for (let state = 0; state < stateCount; state++) {
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      counts[state] += marks[choice];
    }
  }
  return counts;
}
