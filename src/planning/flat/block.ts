import { ENDING_ROW, type FlatMdp } from '../../engines/sparse/flat-mdp.js';

/** Some states of a Markov chain, numbered from 0, and the moves among them without the self-loops. */
export interface Block {
  readonly size: number;
  readonly starts: Int32Array;
  readonly targets: Int32Array;
  readonly probabilities: Float64Array;
  /** By state: the chance of leaving the block in one step. */
  readonly exits: Float64Array;
  /** By state: the chance of leaving that state in one step. */
  readonly leaving: Float64Array;
  /** By state: the sum of the values outside the block that it leads to, times their chances. */
  readonly outside: Float64Array;
  /** The value of every state outside that it leads to, or NaN if they differ. */
  readonly soleOutside: number;
}

/**
 * The block that some states make under a policy.
 * @param places All zero, with room for every state. They are left so.
 */
export function blockOf(
  mdp: FlatMdp,
  policy: Int32Array,
  states: Int32Array,
  values: Float64Array,
  places: Int32Array,
): Block {
  const { choiceRow, rowStart } = mdp;
  const size = states.length;
  let entries = 0;
  for (let at = 0; at < size; at++) {
    const row = choiceRow[policy[states[at]]];
    entries += rowStart[row + 1] - rowStart[row];
    places[states[at]] = at + 1;
  }
  const starts = new Int32Array(size + 1);
  const targets = new Int32Array(entries);
  const probabilities = new Float64Array(entries);
  const exits = new Float64Array(size);
  const leaving = new Float64Array(size);
  const outside = new Float64Array(size);
  let least = Infinity;
  let most = -Infinity;
  let top = 0;
  for (let at = 0; at < size; at++) {
    const row = choiceRow[policy[states[at]]];
    if (row === ENDING_ROW) exits[at] = leaving[at] = 1;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      const target = mdp.targets[entry];
      const chance = mdp.probabilities[entry];
      if (target === states[at]) continue;
      leaving[at] += chance;
      if (places[target]) {
        targets[top] = places[target] - 1;
        probabilities[top++] = chance;
        continue;
      }
      exits[at] += chance;
      outside[at] += chance * values[target];
      least = Math.min(least, values[target]);
      most = Math.max(most, values[target]);
    }
    starts[at + 1] = top;
  }
  for (let at = 0; at < size; at++) places[states[at]] = 0;
  const soleOutside = least === most ? least : NaN;
  return { size, starts, targets, probabilities, exits, leaving, outside, soleOutside };
}
