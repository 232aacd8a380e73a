/** The row of a tally that is over all its examples. */
export const TOTAL = 0;
/** The layers of a tally of real outcomes. */
export const COUNT = 0;
export const SUM = 1;

/**
 * What a node knows of its examples. There is a row for each value of each attribute, and a layer
 * for each class that has occurred, or for real outcomes a count and a sum.
 */
export class Tally {
  count = 0;
  min = Infinity;
  max = -Infinity;
  /** Sums are of `outcome − origin`, which keeps large outcomes from drowning their differences. */
  squares = 0;
  readonly layers = new Map<number, Float64Array>();

  constructor(
    private readonly rowCount: number,
    /** Absent if the outcomes are classes. */
    readonly origin?: number,
  ) {}

  get isPure(): boolean {
    return !(this.min < this.max);
  }

  /** Of real outcomes. */
  get mean(): number {
    return this.isPure ? this.min : this.origin! + this.layer(SUM)[TOTAL] / this.count;
  }

  /** @param rows Those that the example counts in. */
  add(rows: Int32Array, outcome: number): void {
    this.count++;
    if (outcome < this.min) this.min = outcome;
    if (outcome > this.max) this.max = outcome;
    const counts = this.layer(this.origin === undefined ? outcome : COUNT);
    for (let i = 0; i < rows.length; i++) counts[rows[i]]++;
    if (this.origin === undefined) return;
    const sums = this.layer(SUM);
    const amount = outcome - this.origin;
    for (let i = 0; i < rows.length; i++) sums[rows[i]] += amount;
    this.squares += amount * amount;
  }

  absorb(other: Tally): this {
    this.count += other.count;
    this.min = Math.min(this.min, other.min);
    this.max = Math.max(this.max, other.max);
    this.squares += other.squares;
    for (const [key, theirs] of other.layers) {
      const ours = this.layer(key);
      for (let row = 0; row < ours.length; row++) ours[row] += theirs[row];
    }
    return this;
  }

  countIn(row: number): number {
    if (this.origin !== undefined) return this.layers.get(COUNT)?.[row] ?? 0;
    let count = 0;
    for (const layer of this.layers.values()) count += layer[row];
    return count;
  }

  /** Each class with its share of the examples, in rising order. */
  shares(): [outcome: number, share: number][] {
    return [...this.layers]
      .sort(([a], [b]) => a - b)
      .map(([outcome, layer]) => [outcome, layer[TOTAL] / this.count]);
  }

  private layer(key: number): Float64Array {
    let layer = this.layers.get(key);
    if (!layer) this.layers.set(key, (layer = new Float64Array(this.rowCount)));
    return layer;
  }
}
