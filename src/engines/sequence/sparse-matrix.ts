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
    targets: Float64Array,
    chances: Float64Array,
    payoffs: Float64Array,
  ): void {
    this.makeRoom(count, rows[0]);
    const { starts, targets: ownTargets, chances: ownChances, payoffs: ownPayoffs } = this;
    let { length, latest } = this;
    for (let at = 0; at < count;) {
      const row = rows[at];
      const target = targets[at] | 0;
      let chance = 0;
      let payoff = 0;
      // The tail of a distribution often leads to one target.
      do {
        chance += chances[at];
        payoff += chances[at] * payoffs[at];
      } while (++at < count && (targets[at] | 0) === target && rows[at] === row);
      ownPayoffs[row] += payoff;
      if (target >= latest.length)
        latest = this.latest = copied(latest, new Int32Array(2 * target));
      if (latest[target] > starts[row]) ownChances[latest[target] - 1] += chance;
      else {
        ownTargets[length] = target;
        ownChances[length] = chance;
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

  private makeRoom(count: number, row: number): void {
    if (this.length + count <= this.targets.length) return;
    // The rows so far suggest how long the rest are. Room that stays unused costs next to nothing.
    const growth = Math.min(Math.max(2, (1.5 * this.payoffs.length) / (row + 1)), 4);
    const capacity = Math.ceil(growth * this.length) + count;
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
