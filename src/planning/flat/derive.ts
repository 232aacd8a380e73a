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
  const forEachChoice = (visit: (owner: number, origin: number, reward: number) => void): void => {
    for (let state = 0; state < stateCount; state++) {
      const owner = representatives ? representatives[state] : state;
      for (let choice = mdp.choiceStart[state]; choice < mdp.choiceStart[state + 1]; choice++) {
        if (keep[choice]) visit(owner, choice, paid[choice]);
      }
      if (stops && stops[state] > -Infinity) visit(owner, STOP, stops[state]);
    }
  };
  const choiceStart = new Int32Array(stateCount + 1);
  forEachChoice((owner) => choiceStart[owner + 1]++);
  for (let state = 0; state < stateCount; state++) choiceStart[state + 1] += choiceStart[state];

  const origins = new Int32Array(choiceStart[stateCount]);
  const choiceRow = new Int32Array(origins.length);
  const rewards = new Float64Array(origins.length);
  const next = choiceStart.slice();
  forEachChoice((owner, origin, reward) => {
    const choice = next[owner]++;
    origins[choice] = origin;
    choiceRow[choice] = origin === STOP ? ENDING_ROW : mdp.choiceRow[origin];
    rewards[choice] = reward;
  });
  const targets = representatives ? mdp.targets.map((at) => representatives[at]) : mdp.targets;
  return { ...mdp, choiceStart, choiceRow, rewards, targets, origins };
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
