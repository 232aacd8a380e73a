// A saved graph refers to its nodes by number, where a `FlatGraph` uses offsets.
import { FlatGraph } from '../../graph/flat-graph.js';
import { LIMITS } from '../../support/limits.js';
import { ensure, isIndex } from './damage.js';
import type { JsonObject } from './layout.js';
import { packArray, unpackArray } from './packed-array.js';

export function graphRecord(graph: FlatGraph): JsonObject {
  const nodes = graph.cells.slice();
  const numbers = new Int32Array(nodes.length);
  const renumber = (reference: number): number => (reference < 0 ? reference : numbers[reference]);
  for (let node = 0, count = 0; node < nodes.length; node = graph.after(node)) {
    numbers[node] = count++;
    for (let cell = graph.after(node) - 1; cell > node; cell--) nodes[cell] = renumber(nodes[cell]);
  }
  return {
    kind: 'graph',
    root: renumber(graph.root),
    nodes: packArray(nodes),
    leaves: packArray(graph.leaves),
  };
}

export function readGraph(record: JsonObject, sizes: Int32Array, what: string): FlatGraph {
  const cells = unpackArray(record.nodes, ['int32'], `the nodes of ${what}`);
  const leaves = unpackArray(record.leaves, ['float64'], `the leaves of ${what}`);
  const offsets: number[] = [];
  // Whatever walks a graph recurses once for each test on a path.
  const heights: number[] = [];
  const greatestHeight = Math.max(sizes.length, LIMITS.variables);
  const tooHigh = `${what} has a path with more tests than there are variables`;
  const noLeaf = `${what} refers to a leaf that is out of range`;
  const noNode = `${what} has a cycle, or refers to a node that is out of range`;
  const noVariable = `${what} tests a variable that is out of range`;
  const cutShort = `the last node of ${what} is cut short`;
  const resolve = (reference: number): number => {
    if (reference < 0) ensure(~reference < leaves.length, noLeaf);
    else ensure(reference < offsets.length, noNode);
    return reference < 0 ? reference : offsets[reference];
  };

  for (let node = 0; node < cells.length;) {
    ensure(isIndex(cells[node], sizes.length), noVariable);
    const end = node + 1 + sizes[cells[node]];
    ensure(end <= cells.length, cutShort);
    let height = 1;
    for (let cell = node + 1; cell < end; cell++) {
      const child = cells[cell];
      cells[cell] = resolve(child);
      if (child >= 0) height = Math.max(height, heights[child] + 1);
    }
    ensure(height <= greatestHeight, tooHigh);
    heights.push(height);
    offsets.push(node);
    node = end;
  }
  const { root } = record;
  ensure(typeof root === 'number' && root === (root | 0), `${what} has no root`);
  return new FlatGraph(sizes, cells, leaves, resolve(root));
}
