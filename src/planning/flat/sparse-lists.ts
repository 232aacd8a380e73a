/** Many lists of (index, weight) in one pool. A list that outgrows its place moves to the end. */
export class SparseLists {
  readonly starts: Int32Array;
  readonly lengths: Int32Array;
  /** `push` may replace these two. */
  indices: Int32Array;
  weights: Float64Array;
  private readonly capacities: Int32Array;
  private top = 0;

  constructor(count: number) {
    this.starts = new Int32Array(count);
    this.lengths = new Int32Array(count);
    this.capacities = new Int32Array(count);
    this.indices = new Int32Array(8 * count);
    this.weights = new Float64Array(8 * count);
  }

  get bytes(): number {
    return 12 * this.indices.length;
  }

  push(list: number, index: number, weight: number): void {
    if (this.lengths[list] === this.capacities[list]) this.enlarge(list);
    const at = this.starts[list] + this.lengths[list]++;
    this.indices[at] = index;
    this.weights[at] = weight;
  }

  private enlarge(list: number): void {
    const { top } = this;
    const start = this.starts[list];
    const length = this.lengths[list];
    this.top += this.capacities[list] = Math.max(4, 2 * length);
    if (this.top > this.indices.length) {
      const { indices, weights } = this;
      this.indices = new Int32Array(2 * this.top);
      this.weights = new Float64Array(2 * this.top);
      this.indices.set(indices);
      this.weights.set(weights);
    }
    const { indices, weights } = this;
    for (let at = 0; at < length; at++) {
      indices[top + at] = indices[start + at];
      weights[top + at] = weights[start + at];
    }
    this.starts[list] = top;
  }
}
