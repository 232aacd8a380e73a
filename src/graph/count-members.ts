import type { FlatGraph } from './flat-graph.js';

/** How many assignments of the variables with these sizes are in a set that tests no others. */
export function countMembers(set: FlatGraph, sizes: Int32Array): number {
  const shares = new Float64Array(set.cells.length);
  const shareOf = (node: number): number => (node < 0 ? set.leaves[~node] : shares[node]);
  for (let node = 0; node < set.cells.length; node = set.after(node)) {
    const children = set.childrenOf(node);
    shares[node] = children.reduce((sum, child) => sum + shareOf(child), 0) / children.length;
  }
  return Math.max(1, Math.round(sizes.reduce((count, size) => count * size, shareOf(set.root))));
}
