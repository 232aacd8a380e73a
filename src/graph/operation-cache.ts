import { type Meter, WORK_BATCH } from './meter.js';
import { scramble } from './node-store.js';

const ENTRY = 4;
const FIRST_ENTRIES = 1 << 14;
const MOST_ENTRIES = 1 << 23;

/**
 * Results by three integers, the first of them a node. An entry is the key and then the result; a
 * newer one overwrites whatever had its place. Every miss ends in `put`, so work is counted there.
 */
export class OperationCache {
  private entries = new Int32Array(FIRST_ENTRIES * ENTRY);
  private untilReport = WORK_BATCH;

  constructor(private readonly meter: Meter) {}

  /** The result, or 0. */
  get(a: number, b: number, c: number): number {
    const { entries } = this;
    const at = (scramble(a + Math.imul(c, 0x9e3779b), b) << 2) & (entries.length - 1);
    return entries[at] === a && entries[at + 1] === b && entries[at + 2] === c
      ? entries[at + 3]
      : 0;
  }

  put(a: number, b: number, c: number, result: number): number {
    const { entries } = this;
    const at = (scramble(a + Math.imul(c, 0x9e3779b), b) << 2) & (entries.length - 1);
    entries[at] = a;
    entries[at + 1] = b;
    entries[at + 2] = c;
    entries[at + 3] = result;
    if (--this.untilReport === 0) this.report();
    return result;
  }

  clear(): void {
    this.entries.fill(0);
  }

  /** Grows in step with the node store, and starts empty if it does. */
  fit(cells: number): void {
    const length = Math.min(cells, MOST_ENTRIES * ENTRY);
    if (length <= this.entries.length) return;
    this.meter.reserve(4 * (length - this.entries.length));
    this.entries = new Int32Array(length);
  }

  private report(): void {
    this.untilReport = WORK_BATCH;
    this.meter.spend(WORK_BATCH);
  }
}
