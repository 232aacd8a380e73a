// A saved graph refers to its nodes by number, where a `FlatGraph` uses offsets.
import { FlatGraph } from '../../graph/flat-graph.js';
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
  const noLeaf = `${what} refers to a leaf that is out of range`;
  const noNode = `${what} has a cycle, or refers to a node that is out of range`;
  const resolve = (reference: number): number => {
    if (reference < 0) ensure(~reference < leaves.length, noLeaf);
    else ensure(reference < offsets.length, noNode);
    return reference < 0 ? reference : offsets[reference];
  };

  for (let node = 0; node < cells.length;) {
    ensure(isIndex(cells[node], sizes.length), `${what} tests a variable that is out of range`);
    const end = node + 1 + sizes[cells[node]];
    ensure(end <= cells.length, `the last node of ${what} is cut short`);
    for (let cell = node + 1; cell < end; cell++) cells[cell] = resolve(cells[cell]);
    offsets.push(node);
    node = end;
  }
  const { root } = record;
  ensure(typeof root === 'number' && root === (root | 0), `${what} has no root`);
  return new FlatGraph(sizes, cells, leaves, resolve(root));
}
