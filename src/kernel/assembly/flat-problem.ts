import { Doubles, Ints, NO_DOUBLES, NO_INTS } from './memory';

/*
 * A decision process with its states listed, in compressed rows, built one state after another.
 *
 * The choices of state s run from `choiceStart[s]` up to `choiceStart[s + 1]`. A choice has a reward,
 * a row, and the set of actions that amount to it. Row r is a distribution over the next state,
 * from `rowStart[r]` up to `rowStart[r + 1]` in `targets` and `probabilities`; choices may share it.
 */

/** Has no entries: nothing follows. */
export const FINAL_ROW = 0;
export const NO_ACTIONS = 0;

export let stateCount = 0;
export let choiceCount = 0;
export let rowCount = 0;
export let entryCount = 0;
export let longestRow = 0;
export let choiceStart = NO_INTS;
export let choiceRow = NO_INTS;
export let choiceSet = NO_INTS;
export let choiceReward = NO_DOUBLES;
export let rowStart = NO_INTS;
export let targets = NO_INTS;
export let probabilities = NO_DOUBLES;
let entryCapacity = 0;
let choiceCapacity = 0;

export function openProblem(): void {
  stateCount = choiceCount = entryCount = longestRow = 0;
  rowCount = 1;
  choiceStart = choiceStart.renewed(2);
  rowStart = rowStart.renewed(2);
}

export function addEntry(target: i32, probability: f64): void {
  if (entryCount === entryCapacity) {
    probabilities = probabilities.holding(entryCount + 1);
    targets = targets.holding(probabilities.capacity);
    entryCapacity = probabilities.capacity;
  }
  targets[entryCount] = target;
  probabilities[entryCount++] = probability;
}

/** Returns the row that the entries since the last one make. */
export function finishRow(): i32 {
  rowStart = rowStart.holding(rowCount + 2);
  longestRow = max(longestRow, entryCount - rowStart[rowCount]);
  rowStart[rowCount + 1] = entryCount;
  return rowCount++;
}

export function addChoice(row: i32, reward: f64, actionSet: i32): void {
  if (choiceCount === choiceCapacity) {
    choiceReward = choiceReward.holding(choiceCount + 1);
    choiceSet = choiceSet.holding(choiceReward.capacity);
    choiceRow = choiceRow.holding(choiceReward.capacity);
    choiceCapacity = choiceReward.capacity;
  }
  choiceRow[choiceCount] = row;
  choiceSet[choiceCount] = actionSet;
  choiceReward[choiceCount++] = reward;
}

export function finishState(): void {
  choiceStart = choiceStart.holding(stateCount + 2);
  choiceStart[++stateCount] = choiceCount;
}

/** Forgets the state and the row that were begun and not finished. */
export function rollBack(): void {
  choiceCount = choiceStart[stateCount];
  entryCount = rowStart[rowCount];
}

/** Swaps the choices for others, which may use rows that were added since. */
export function useChoices(starts: Ints, rows: Ints, rewards: Doubles): void {
  choiceStart = starts;
  choiceRow = rows;
  choiceReward = rewards;
}

export function keepRows(count: i32): void {
  rowCount = count;
  entryCount = rowStart[count];
}

/** The counts and addresses from which `SparseStrategy.flatMdp` copies the problem. */
export function describeProblem(description: Ints): void {
  description[0] = rowCount;
  description[1] = changetype<i32>(choiceStart);
  description[2] = changetype<i32>(choiceRow);
  description[3] = changetype<i32>(choiceSet);
  description[4] = changetype<i32>(choiceReward);
  description[5] = changetype<i32>(rowStart);
  description[6] = changetype<i32>(targets);
  description[7] = changetype<i32>(probabilities);
}
