import { type ActionSets, NO_ACTIONS } from '../action-sets.js';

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

  /** After the last actions, the sets are published ones. False if they became too many. */
  extend(sets: Int32Array, marked: Int32Array, mostSets: number): boolean {
    const { marks, before, after } = this;
    for (let cell = 0; cell < sets.length; cell++) {
      const slot = (marked[cell] ^ sets[cell]) % SLOTS;
      if (marks[slot] !== marked[cell] || before[slot] !== sets[cell]) {
        this.learn(slot, sets[cell], marked[cell]);
        if (this.actionSets.count > mostSets) return false;
      }
      sets[cell] = after[slot];
    }
    return true;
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

/** For ties that make too many sets: each cell's first marked action as a set, and flags by action. */
export function splitMarks(
  actionSets: ActionSets,
  actionCount: number,
  marks: readonly Int32Array[],
): { firsts: Int32Array; flags: Uint8Array[] } {
  const firsts = new Int32Array(marks[0].length).fill(actionSets.publish(NO_ACTIONS));
  const flags: Uint8Array[] = [];
  for (let action = actionCount - 1; action >= 0; action--) {
    const alone = actionSets.publish(actionSets.with(NO_ACTIONS, action));
    const marked = marks[Math.floor(action / ACTIONS_PER_MARK)];
    const bit = action % ACTIONS_PER_MARK;
    const own = new Uint8Array(firsts.length);
    for (let cell = 0; cell < own.length; cell++) {
      own[cell] = (marked[cell] >> bit) & 1;
      if (own[cell]) firsts[cell] = alone;
    }
    flags.push(own);
  }
  return { firsts, flags: flags.reverse() };
}
