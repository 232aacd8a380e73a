import type { Meter } from '../../graph/meter.js';

/** Has no entries: nothing follows. */
export const FINAL_ROW = 0;

const FIRST_CAPACITY = 1024;

/**
 * A decision process with its states listed, in compressed rows, built one state after another.
 *
 * The choices of state s run from `choiceStart[s]` up to `choiceStart[s + 1]`. A choice has a reward,
 * a row, and the set of actions that amount to it. Row r is a distribution over the next state,
 * from `rowStart[r]` up to `rowStart[r + 1]` in `targets` and `probabilities`; choices may share it.
 */
export class FlatProblem {
  stateCount = 0;
  choiceCount = 0;
  rowCount = 1;
  entryCount = 0;
  longestRow = 0;
  choiceStart = new Int32Array(FIRST_CAPACITY);
  choiceRow = new Int32Array(FIRST_CAPACITY);
  choiceSet = new Int32Array(FIRST_CAPACITY);
  choiceReward = new Float64Array(FIRST_CAPACITY);
  rowStart = new Int32Array(FIRST_CAPACITY);
  targets = new Int32Array(FIRST_CAPACITY);
  probabilities = new Float64Array(FIRST_CAPACITY);

  constructor(private readonly meter: Meter) {}

  addEntry(target: number, probability: number): void {
    if (this.entryCount === this.targets.length) {
      this.probabilities = this.doubled(this.probabilities);
      this.targets = this.doubled(this.targets);
    }
    this.targets[this.entryCount] = target;
    this.probabilities[this.entryCount++] = probability;
  }

  /** Returns the row that the entries since the last one make. */
  finishRow(): number {
    if (this.rowCount + 1 === this.rowStart.length) this.rowStart = this.doubled(this.rowStart);
    this.longestRow = Math.max(this.longestRow, this.entryCount - this.rowStart[this.rowCount]);
    this.rowStart[this.rowCount + 1] = this.entryCount;
    return this.rowCount++;
  }

  addChoice(row: number, reward: number, actionSet: number): void {
    if (this.choiceCount === this.choiceRow.length) {
      this.choiceReward = this.doubled(this.choiceReward);
      this.choiceSet = this.doubled(this.choiceSet);
      this.choiceRow = this.doubled(this.choiceRow);
    }
    this.choiceRow[this.choiceCount] = row;
    this.choiceSet[this.choiceCount] = actionSet;
    this.choiceReward[this.choiceCount++] = reward;
  }

  finishState(): void {
    if (this.stateCount + 1 === this.choiceStart.length) {
      this.choiceStart = this.doubled(this.choiceStart);
    }
    this.choiceStart[++this.stateCount] = this.choiceCount;
  }

  /** Forgets the state and the row that were begun and not finished. */
  rollBack(): void {
    this.choiceCount = this.choiceStart[this.stateCount];
    this.entryCount = this.rowStart[this.rowCount];
  }

  private doubled<T extends Int32Array | Float64Array>(array: T): T {
    this.meter.reserve(array.length >= 2 ** 30 ? Infinity : array.byteLength);
    const larger = new (array.constructor as new (length: number) => T)(2 * array.length);
    larger.set(array);
    return larger;
  }
}
