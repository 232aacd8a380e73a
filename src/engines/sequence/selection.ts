import { chanceIn, type DecisionRule } from '../../policy/fixed/fixed-policy.js';
import type { Meter } from '../../support/meter.js';
import { ChainWriter } from '../sparse/chain-writer.js';
import type { FlatMdp } from '../sparse/flat-mdp.js';
import type { SequenceTable } from './sequence-table.js';

/** The probabilities of the actions add up to 1 but for rounding. */
const WHOLE_CHANCE = 1 - 1e-11;

/** The choices that each state takes, from `starts[s]` up to `starts[s + 1]`, and their chances. */
export interface Selection {
  readonly starts: Int32Array;
  readonly choices: ArrayLike<number>;
  readonly chances: ArrayLike<number>;
}

/** A state gets no choice where the rule cannot be followed. @param codes By state. */
export function selectionUnder(
  { arrays, sequence, stateCount }: SequenceTable,
  rule: DecisionRule,
  codes: Float64Array,
  meter: Meter,
): Selection {
  const { menus, menuStarts } = arrays;
  const starts = new Int32Array(stateCount + 1);
  const [choices, chances]: number[][] = [[], []];
  for (let state = 0; state < stateCount; state++) {
    let total = 0;
    for (let choice = menuStarts[menus[state]]; choice < menuStarts[menus[state] + 1]; choice++) {
      const chance = chanceIn(rule.distributions[codes[state]], sequence.decisions.actions[choice]);
      if (chance === 0) continue;
      choices.push(choice);
      chances.push(chance);
      total += chance;
    }
    if (total <= (rule.amongAllowed ? 0 : WHOLE_CHANCE))
      choices.length = chances.length = starts[state];
    for (let at = starts[state]; at < chances.length; at++) chances[at] /= total;
    starts[state + 1] = choices.length;
    meter.spend(1);
  }
  return { starts, choices, chances };
}

/** Of the last `chooseBest`. */
export function greedySelection({ arrays: { chosen }, stateCount }: SequenceTable): Selection {
  const starts = new Int32Array(stateCount + 1);
  for (let state = 0; state < stateCount; state++)
    starts[state + 1] = starts[state] + Number(chosen[state] >= 0);
  const choices = chosen.filter((choice) => choice >= 0);
  return { starts, choices, chances: new Float64Array(choices.length).fill(1) };
}

/** The Markov chain of a selection: the states, and then the cells of the table that they lead through. */
export function chainOf(
  { arrays, sequence, stateCount }: SequenceTable,
  selection: Selection,
  discount: number,
): FlatMdp {
  const { starts, targets, chances, payoffs, stateOffsets, offsets, stateRewards, rewards } =
    arrays;
  const { columns } = sequence;
  const chain = new ChainWriter(stateCount, arrays.table.length, discount);
  for (let state = 0; state < stateCount; state++) {
    let reward = stateRewards[state];
    for (let at = selection.starts[state]; at < selection.starts[state + 1]; at++) {
      reward += selection.chances[at] * rewards[selection.choices[at]];
      chain.move(stateOffsets[state] + offsets[selection.choices[at]], selection.chances[at]);
    }
    chain.close(reward);
  }
  return chain.finish((cell) => {
    const row = Math.floor(cell / columns);
    for (let entry = starts[row]; entry < starts[row + 1]; entry++)
      chain.move(targets[entry] * columns + (cell % columns), chances[entry]);
    return payoffs[row];
  });
}
