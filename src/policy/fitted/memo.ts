import type { Evaluator } from '../../model/evaluator.js';

const MOST_TABLE_CELLS = 2 ** 13;
const MOST_MAP_ENTRIES = 2 ** 14;

/** A function of a few slots, which is worked out once for each of their values that occurs. */
export class Memo {
  /** What `get` may take beyond a lookup. It is the same whether or not the answer is remembered, so that decisions repeat. */
  readonly work: number;
  private readonly slots: Int32Array;
  private readonly strides: Float64Array;
  private readonly cells: number;
  private table?: Float64Array;
  private map?: Map<number, number>;
  /** For a dear one with too many values to number: the values of its slots when it was last worked out. */
  private readonly lastSlots?: Int32Array;
  private last = NaN;

  /**
   * @param isDear Whether it is worth remembering even if the slots have very many values.
   * @param summingWork What `compute` takes to sum outcomes out.
   */
  constructor(
    private readonly evaluator: Evaluator,
    sizes: Int32Array,
    readonly support: readonly number[],
    private readonly compute: () => number,
    isDear: boolean,
    summingWork: number,
  ) {
    this.slots = new Int32Array(support);
    let cells = 1;
    this.strides = Float64Array.from(support, (slot) => (cells *= sizes[slot]) / sizes[slot]);
    this.cells = cells;
    this.work = cells > MOST_MAP_ENTRIES ? summingWork : 0;
    if (cells <= MOST_TABLE_CELLS || !isDear) return;
    if (cells < Number.MAX_SAFE_INTEGER) this.map = new Map();
    else this.lastSlots = new Int32Array(support.length).fill(-1);
  }

  /** In the evaluator's slots, which may have been written directly. */
  get(): number {
    const { slots, strides, map } = this;
    const values = this.evaluator.slots;
    if (this.lastSlots) return this.latest(this.lastSlots);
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

  private latest(lastSlots: Int32Array): number {
    const { slots } = this;
    const values = this.evaluator.slots;
    let at = 0;
    while (at < slots.length && lastSlots[at] === values[slots[at]]) at++;
    if (at === slots.length) return this.last;
    this.last = this.fresh();
    for (; at < slots.length; at++) lastSlots[at] = values[slots[at]];
    return this.last;
  }

  private fresh(): number {
    this.evaluator.load(NO_SLOTS);
    return this.compute();
  }
}

const NO_SLOTS: readonly number[] = [];
