/** An inner node of a `SparseGraph`. */
export interface SparseNode {
  readonly variable: number;
  /** The value indices that have a child, in rising order. */
  readonly values: readonly number[];
  readonly children: readonly number[];
}

/**
 * A function graph for some of the states. A node has children only for the values that occur among
 * them, so its size does not depend on the width of the variables. References are as in a
 * `FlatGraph`, except that one from zero up is an index into `nodes`.
 */
export class SparseGraph {
  constructor(
    readonly nodes: readonly SparseNode[],
    readonly leaves: Float64Array,
    readonly root: number,
  ) {}

  /** Inner nodes and leaves. */
  get size(): number {
    return this.nodes.length + this.leaves.length;
  }

  variableOf(node: number): number {
    return this.nodes[node].variable;
  }

  childrenOf(node: number): readonly number[] {
    return this.nodes[node].children;
  }

  /** The references that one of its states passes, from the root to its leaf. */
  pathOf(state: ArrayLike<number>): number[] {
    const path = [this.root];
    for (let node = this.root; node >= 0; path.push(node)) {
      const { variable, values, children } = this.nodes[node];
      node = children[values.indexOf(state[variable])];
    }
    return path;
  }
}
