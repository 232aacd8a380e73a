import type { ActionSets } from '../action-sets.js';

/** Ties are marked as the bits of a number, for this many actions at a time. */
export const ACTIONS_PER_MARK = 30;
const SLOTS = 1021;

/** Adds marked actions to each state's set. Few combinations occur, so a small cache serves. */
export class SetReader {
  private readonly marks = new Int32Array(SLOTS).fill(-1);
  private readonly before = new Int32Array(SLOTS);
  private readonly after = new Int32Array(SLOTS);

  /** @param first The action of the lowest bit. */
  constructor(
    private readonly actionSets: ActionSets,
    readonly first: number,
    private readonly isLast: boolean,
  ) {}

  /** After the last actions, the sets are published ones. */
  extend(sets: Int32Array, marked: Int32Array): void {
    const { marks, before, after } = this;
    for (let cell = 0; cell < sets.length; cell++) {
      const slot = (marked[cell] ^ sets[cell]) % SLOTS;
      if (marks[slot] !== marked[cell] || before[slot] !== sets[cell]) {
        this.learn(slot, sets[cell], marked[cell]);
      }
      sets[cell] = after[slot];
    }
  }

  private learn(slot: number, set: number, bits: number): void {
    this.marks[slot] = bits;
    this.before[slot] = set;
    for (let bit = 0; bits >> bit; bit++) {
      if ((bits >> bit) & 1) set = this.actionSets.with(set, this.first + bit);
    }
    this.after[slot] = this.isLast ? this.actionSets.publish(set) : set;
  }
}
