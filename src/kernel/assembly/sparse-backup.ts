import { publish, unionOf } from './action-sets';
import {
  choiceReward,
  choiceRow,
  choiceSet,
  choiceStart,
  NO_ACTIONS,
  probabilities,
  rowCount,
  rowStart,
  stateCount,
  targets,
} from './flat-problem';
import { Doubles, Ints, NO_DOUBLES, NO_INTS } from './memory';
import { count } from './work';

// Backups of the flat problem. A *bank* holds a future for each row, which is fewer numbers than one
// for each choice, and then the best value of each state.

let sets = NO_INTS;

export function newValues(): Doubles {
  return NO_DOUBLES.renewed(stateCount);
}

export function newBank(): Doubles {
  return NO_DOUBLES.renewed(rowCount + stateCount);
}

export function regressRows(values: Doubles, discount: f64, bank: Doubles): void {
  for (let row = 0; row < rowCount; row++) {
    const end = rowStart[row + 1];
    let sum: f64 = 0;
    for (let entry = rowStart[row]; entry < end; entry++)
      sum += probabilities[entry] * values[targets[entry]];
    bank[row] = discount * sum;
    count(1 + end - rowStart[row]);
  }
}

/** Returns the best values. */
export function maximiseChoices(bank: Doubles): Doubles {
  const best = bank.from(rowCount);
  for (let state = 0; state < stateCount; state++) {
    const end = choiceStart[state + 1];
    let most = -Infinity;
    for (let choice = choiceStart[state]; choice < end; choice++) {
      const value = choiceReward[choice] + bank[choiceRow[choice]];
      if (value > most) most = value;
    }
    best[state] = most;
    count(2 * (end - choiceStart[state]));
  }
  return best;
}

/** Returns the published set of each state's nearly best actions. */
export function bestChoices(bank: Doubles, tolerance: f64): Ints {
  sets = sets.holding(stateCount);
  for (let state = 0; state < stateCount; state++) {
    const bar = bank[rowCount + state] - tolerance;
    let set = NO_ACTIONS;
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      if (choiceReward[choice] + bank[choiceRow[choice]] >= bar)
        set = unionOf(set, choiceSet[choice]);
    }
    sets[state] = publish(set);
    count(2 * (choiceStart[state + 1] - choiceStart[state]));
  }
  return sets;
}
