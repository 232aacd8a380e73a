import type { Evaluator } from '../../model/evaluator.js';

const MOST_TABLE_CELLS = 2 ** 13;
const MOST_MAP_ENTRIES = 2 ** 14;

/** A function of a few slots, which is worked out once for each of their values that occurs. */
export class Memo {
  private readonly slots: Int32Array;
  private readonly strides: Float64Array;
  private readonly cells: number;
  private table?: Float64Array;
  private map?: Map<number, number>;

  /** @param isDear Whether it is worth remembering even if the slots have very many values. */
  constructor(
    private readonly evaluator: Evaluator,
    sizes: Int32Array,
    readonly support: readonly number[],
    private readonly compute: () => number,
    isDear: boolean,
  ) {
    this.slots = new Int32Array(support);
    let cells = 1;
    this.strides = Float64Array.from(support, (slot) => (cells *= sizes[slot]) / sizes[slot]);
    this.cells = cells;
    if (cells > MOST_TABLE_CELLS && cells < Number.MAX_SAFE_INTEGER && isDear) this.map = new Map();
  }

  /** In the evaluator's slots, which may have been written directly. */
  get(): number {
    const { slots, strides, map } = this;
    const values = this.evaluator.slots;
    if (this.cells > MOST_TABLE_CELLS && !map) return this.fresh();
    let cell = 0;
    for (let at = 0; at < slots.length; at++) cell += strides[at] * values[slots[at]];
    if (map) {
      if (map.size > MOST_MAP_ENTRIES) map.clear();
      return map.get(cell) ?? map.set(cell, this.fresh()).get(cell)!;
    }
    const table = (this.table ??= new Float64Array(this.cells).fill(NaN));
    const known = table[cell | 0];
    return known === known ? known : (table[cell] = this.fresh());
  }

  private fresh(): number {
    this.evaluator.load(NO_SLOTS);
    return this.compute();
  }
}

const NO_SLOTS: readonly number[] = [];
