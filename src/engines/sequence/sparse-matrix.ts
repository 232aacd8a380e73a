import type { Meter } from '../../support/meter.js';

export const ENTRY_BYTES = 12;
/** Smaller arrays are not worth telling a meter about. */
const RESERVE_FROM = 2 ** 16;

/** Row r runs from `starts[r]` up to `starts[r + 1]`, and pays `payoffs[r]` on the way. */
export interface SparseMatrix {
  readonly starts: Int32Array;
  readonly targets: Int32Array;
  readonly chances: Float64Array;
  readonly payoffs: Float64Array;
}

/** Takes outcomes row after row, at least one for each, and merges those of a row with the same target. */
export class SparseMatrixWriter {
  private readonly starts: Int32Array;
  private readonly payoffs: Float64Array;
  private targets: Int32Array;
  private chances: Float64Array;
  /** By target: its latest entry, plus 1. */
  private latest: Int32Array = new Int32Array(256);
  private length = 0;

  constructor(
    rows: number,
    private readonly meter: Meter,
  ) {
    this.starts = new Int32Array(rows + 1);
    this.payoffs = new Float64Array(rows);
    this.targets = new Int32Array(2 * rows);
    this.chances = new Float64Array(2 * rows);
  }

  add(
    count: number,
    rows: Int32Array,
    targets: Int32Array,
    chances: Float64Array,
    payoffs: Float64Array,
  ): void {
    this.makeRoom(count, targets);
    const { starts, latest } = this;
    let { length } = this;
    for (let at = 0; at < count; at++) {
      const row = rows[at];
      const target = targets[at];
      this.payoffs[row] += chances[at] * payoffs[at];
      if (latest[target] > starts[row]) this.chances[latest[target] - 1] += chances[at];
      else {
        this.targets[length] = target;
        this.chances[length] = chances[at];
        starts[row + 1] = latest[target] = ++length;
      }
    }
    this.length = length;
  }

  finish(): SparseMatrix {
    const { starts, payoffs, length } = this;
    return {
      starts,
      payoffs,
      targets: this.targets.subarray(0, length),
      chances: this.chances.subarray(0, length),
    };
  }

  private makeRoom(count: number, targets: Int32Array): void {
    let most = 0;
    for (let at = 0; at < count; at++) if (targets[at] > most) most = targets[at];
    if (most >= this.latest.length) this.latest = copied(this.latest, new Int32Array(2 * most));
    if (this.length + count <= this.targets.length) return;
    const capacity = 2 * this.length + count;
    if (capacity > RESERVE_FROM) {
      // Asking first ends a hopeless operator before it fills the memory.
      this.meter.reserve(2 * ENTRY_BYTES * capacity);
      this.meter.reserve(-2 * ENTRY_BYTES * capacity);
    }
    this.targets = copied(this.targets, new Int32Array(capacity));
    this.chances = copied(this.chances, new Float64Array(capacity));
  }
}

export function copied<T extends Int32Array | Float64Array>(from: T, into: T): T {
  into.set(from);
  return into;
}
