import { Doubles, Ints, NO_DOUBLES, NO_INTS } from './memory';
import { finishBranch } from './operations';
import { claim } from './pending';
import {
  arities,
  cellsInUse,
  childCount,
  childOf,
  leaf,
  levelOf,
  levels,
  valueOf,
  variables,
} from './store';
import { count, VISIT } from './work';

// The one `FlatGraph` that is on its way in or out. graph/flat-graph.ts explains the layout.

export let flatCells = NO_INTS;
export let flatLeaves = NO_DOUBLES;
export let flatLength = 0;
export let flatLeafCount = 0;
export let flatRoot = 0;

/** By node of the store, while freezing: a leaf's reference, or a node's offset plus one. */
let references = NO_INTS;
let visited = NO_INTS;
let visitedCount = 0;
/** By `flatLeafCount + reference`, while thawing. */
let made = NO_INTS;

/** The host then fills `cellsOfFlat` and `leavesOfFlat`. */
export function openFlat(length: i32, leafCount: i32, root: i32): void {
  flatCells = flatCells.holding(length + 1);
  flatLeaves = flatLeaves.holding(leafCount);
  flatLength = length;
  flatLeafCount = leafCount;
  flatRoot = root;
}

export function cellsOfFlat(): Ints {
  return flatCells;
}

export function leavesOfFlat(): Doubles {
  return flatLeaves;
}

export function flatArity(node: i32): i32 {
  return arities[levels[flatCells[node]]];
}

/** Leaves in `summary` the length, the number of leaves, the root and the number of all nodes. */
export function freeze(root: i32, summary: Ints): void {
  for (let i = 0; i < visitedCount; i++) references[visited[i] >> 1] = 0;
  references = references.holding(cellsInUse() >> 1);
  visitedCount = flatLength = flatLeafCount = 0;
  flatRoot = copy(root);
  summary[0] = flatLength;
  summary[1] = flatLeafCount;
  summary[2] = flatRoot;
  summary[3] = visitedCount;
}

function copy(node: i32): i32 {
  const known = references[node >> 1];
  if (known) return known < 0 ? known : known - 1;
  const arity = childCount(node);
  for (let i = 0; i < arity; i++) copy(childOf(node, i));
  visited = visited.holding(visitedCount + 1);
  visited[visitedCount++] = node;
  count(VISIT / 2);
  if (arity === 0) {
    flatLeaves = flatLeaves.holding(flatLeafCount + 1);
    flatLeaves[flatLeafCount] = valueOf(node);
    references[node >> 1] = ~flatLeafCount;
    return ~flatLeafCount++;
  }
  const offset = flatLength;
  flatCells = flatCells.holding(offset + 1 + arity);
  flatCells[offset] = variables[levelOf(node)];
  for (let i = 0; i < arity; i++) flatCells[offset + 1 + i] = copy(childOf(node, i));
  flatLength += 1 + arity;
  references[node >> 1] = offset + 1;
  return offset;
}

export function thaw(): i32 {
  made = made.holding(flatLeafCount + flatLength);
  const nodes = made.from(flatLeafCount);
  for (let i = 0; i < flatLeafCount; i++) nodes[~i] = leaf(flatLeaves[i]);
  for (let at = 0; at < flatLength; at += 1 + flatArity(at)) {
    const children = claim(flatArity(at));
    for (let i = 0; i < flatArity(at); i++) children[i] = nodes[flatCells[at + 1 + i]];
    nodes[at] = finishBranch(levels[flatCells[at]], children);
    count(VISIT / 2);
  }
  return nodes[flatRoot];
}
