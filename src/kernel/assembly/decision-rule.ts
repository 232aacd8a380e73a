import {
  addEntry,
  choiceCount,
  choiceReward,
  choiceRow,
  choiceSet,
  choiceStart,
  finishRow,
  keepRows,
  probabilities,
  rowCount,
  rowStart,
  stateCount,
  targets,
  useChoices,
} from './flat-problem';
import { Doubles, Ints, NO_DOUBLES, NO_INTS } from './memory';
import { count } from './work';

// The flat problem under a decision rule: the host gives each choice a weight.

let weights = NO_DOUBLES;
/** One choice for each state; or while those are in use, the problem's own. */
let otherStarts = NO_INTS;
let otherRows = NO_INTS;
let otherRewards = NO_DOUBLES;
let ownRowCount = 0;
let isNarrowed = false;

/** Leaves the addresses that the host needs: of the starts, the sets and the weights. */
export function openWeights(addresses: Ints): void {
  weights = weights.renewed(choiceCount);
  addresses[0] = changetype<i32>(choiceStart);
  addresses[1] = changetype<i32>(choiceSet);
  addresses[2] = changetype<i32>(weights);
}

/** Like `maximiseChoices`. A state without any weight gets minus infinity. */
export function followChoices(bank: Doubles): Doubles {
  const values = bank.from(rowCount);
  for (let state = 0; state < stateCount; state++) {
    const end = choiceStart[state + 1];
    let sum: f64 = 0;
    let total: f64 = 0;
    for (let choice = choiceStart[state]; choice < end; choice++) {
      sum += weights[choice] * (choiceReward[choice] + bank[choiceRow[choice]]);
      total += weights[choice];
    }
    values[state] = total > 0 ? sum : -Infinity;
    count(2 * (end - choiceStart[state]));
  }
  return values;
}

/** Until `widen`, each state has only the weighted mixture of its choices. */
export function narrow(): void {
  ownRowCount = rowCount;
  otherStarts = otherStarts.renewed(stateCount + 1);
  otherRows = otherRows.renewed(stateCount);
  otherRewards = otherRewards.renewed(stateCount);
  for (let state = 0; state < stateCount; state++) {
    let row = -1;
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      const weight = weights[choice];
      otherRewards[state] += weight * choiceReward[choice];
      if (weight === 1) row = choiceRow[choice];
      else if (weight > 0) addScaledRow(choiceRow[choice], weight);
    }
    otherRows[state] = row < 0 ? finishRow() : row;
    otherStarts[state + 1] = state + 1;
  }
  swapChoices();
}

/** Also after a `narrow` that was cut short. */
export function widen(): void {
  if (isNarrowed) swapChoices();
  keepRows(ownRowCount);
}

function addScaledRow(row: i32, weight: f64): void {
  for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
    addEntry(targets[entry], weight * probabilities[entry]);
  }
  count(rowStart[row + 1] - rowStart[row]);
}

function swapChoices(): void {
  const starts = choiceStart;
  const rows = choiceRow;
  const rewards = choiceReward;
  useChoices(otherStarts, otherRows, otherRewards);
  otherStarts = starts;
  otherRows = rows;
  otherRewards = rewards;
  isNarrowed = !isNarrowed;
}
