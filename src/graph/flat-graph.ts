/**
 * A finished function graph that owns its memory: what policies keep, save and draw.
 *
 * A reference below zero is the leaf `leaves[~reference]`. Any other is an offset into `cells`,
 * where a node is its variable followed by one reference for each of that variable's values.
 * Children stand before their parents, so there are no cycles. A tree may share equal subtrees.
 */
export class FlatGraph {
  constructor(
    /** The number of values of each variable. */
    readonly sizes: Int32Array,
    readonly cells: Int32Array,
    readonly leaves: Float64Array,
    readonly root: number,
    private knownSize?: number,
  ) {}

  static constant(sizes: Int32Array, value: number): FlatGraph {
    return new FlatGraph(sizes, new Int32Array(0), Float64Array.of(value), ~0);
  }

  /** Inner nodes and leaves. */
  get size(): number {
    if (this.knownSize !== undefined) return this.knownSize;
    let count = this.leaves.length;
    for (let node = 0; node < this.cells.length; node = this.after(node)) count++;
    return (this.knownSize = count);
  }

  get bytes(): number {
    return this.cells.byteLength + this.leaves.byteLength;
  }

  variableOf(node: number): number {
    return this.cells[node];
  }

  childrenOf(node: number): Int32Array {
    return this.cells.subarray(node + 1, this.after(node));
  }

  /** The offset of the node that is stored next. */
  after(node: number): number {
    return node + 1 + this.sizes[this.cells[node]];
  }

  at(state: ArrayLike<number>): number {
    const { cells } = this;
    let node = this.root;
    while (node >= 0) node = cells[node + 1 + state[cells[node]]];
    return this.leaves[~node];
  }

  /** The references that a state passes, from the root to its leaf. */
  pathOf(state: ArrayLike<number>): number[] {
    const path = [this.root];
    for (let node = this.root; node >= 0; path.push(node)) {
      node = this.childrenOf(node)[state[this.variableOf(node)]];
    }
    return path;
  }

  withLeaves(leaves: Float64Array): FlatGraph {
    return new FlatGraph(this.sizes, this.cells, leaves, this.root, this.knownSize);
  }
}
