import { flatArity, flatCells, flatLeafCount, flatLength, flatRoot } from './flat-graph';
import { areEqual, clamped, hashOf, Ints, NO_INTS } from './memory';
import { arities, levels } from './store';
import { count, VISIT } from './work';

// A copy of a diagram with counted references, in which two neighbouring levels can change places.

const NONE = -1;
// The fields of a node. Leaves are nodes without a variable.
const VARIABLE = 0;
const REFERENCES = 1;
const FIRST_CHILD = 2;
/** The next node of the same variable, or the next free one. */
const NEXT = 3;
const FIELDS = 4;

let nodes = NO_INTS;
let nodesEnd = 0;
let firstFree = NONE;
let size = 0;
let children = NO_INTS;
let childrenEnd = 0;
let spareChildren = NO_INTS;
/** By variable. */
let firstNodes = NO_INTS;
let widths = NO_INTS;
let variableCount = 0;
/** The unique table of the one level that a swap makes nodes for; an entry is a node plus one. */
let table = NO_INTS;
let mask = 0;

/** Copies the flat graph, and returns the number of its inner nodes. */
export function openSifting(variables: i32): i32 {
  variableCount = variables;
  nodesEnd = size = childrenEnd = 0;
  firstFree = NONE;
  firstNodes = firstNodes.holding(variables);
  widths = widths.renewed(variables);
  for (let variable = 0; variable < variables; variable++) firstNodes[variable] = NONE;
  children = children.holding(4 * flatLength + 1);
  for (let leaf = 0; leaf < flatLeafCount; leaf++) create(NONE);
  const copies = (table = table.holding(flatLength + 1));
  for (let at = 0; at < flatLength; at += 1 + flatArity(at)) {
    for (let i = 0; i < flatArity(at); i++) {
      const child = flatCells[at + 1 + i];
      children[childrenEnd + i] = child < 0 ? ~child * FIELDS : copies[child];
    }
    copies[at] = create(flatCells[at]);
  }
  if (flatRoot >= 0) nodes[copies[flatRoot] + REFERENCES]++;
  return size;
}

export function widthOf(variable: i32): i32 {
  return widths[variable];
}

/** Puts `lower` above `upper`, its neighbour. Returns the number of inner nodes. */
export function swap(upper: i32, lower: i32): i32 {
  if (widths[upper] === 0 || widths[lower] === 0) return size;
  const upperArity = arityOf(upper);
  const lowerArity = arityOf(lower);
  makeRoom(<f64>widths[upper] * lowerArity, upperArity);
  count(VISIT + (VISIT / 8) * widths[upper] * upperArity * lowerArity);

  let rising = NONE;
  for (let node = takeAll(upper), next = 0; node !== NONE; node = next) {
    next = nodes[node + NEXT];
    let i = 0;
    while (i < upperArity && nodes[childrenOf(node)[i] + VARIABLE] !== lower) i++;
    if (i < upperArity) {
      nodes[node + NEXT] = rising;
      rising = node;
    } else {
      enlist(node, upper);
      table[probe(childrenOf(node), upperArity)] = node + 1;
    }
  }
  const lowers = takeAll(lower);
  // A node keeps its number and its function, so that its parents need not change.
  for (let node = rising, next = 0; node !== NONE; node = next) {
    next = nodes[node + NEXT];
    rewrite(node, upper, lower);
    enlist(node, lower);
  }
  for (let node = lowers, next = 0; node !== NONE; node = next) {
    next = nodes[node + NEXT];
    if (nodes[node + REFERENCES] > 0) enlist(node, lower);
    else {
      refer(childrenOf(node), lowerArity, -1);
      nodes[node + NEXT] = firstFree;
      firstFree = node;
      size--;
    }
  }
  return size;
}

function rewrite(node: i32, upper: i32, lower: i32): void {
  const upperArity = arityOf(upper);
  const old = childrenOf(node);
  nodes[node + FIRST_CHILD] = childrenEnd;
  const fresh = childrenOf(node);
  childrenEnd += arityOf(lower);
  for (let j = 0; j < arityOf(lower); j++) {
    const below = children.from(childrenEnd);
    for (let i = 0; i < upperArity; i++) {
      below[i] = nodes[old[i] + VARIABLE] === lower ? childrenOf(old[i])[j] : old[i];
    }
    fresh[j] = below[0];
    if (areEqual(below, below.from(1), upperArity - 1)) continue;
    const place = probe(below, upperArity);
    if (table[place] === 0) table[place] = create(upper) + 1;
    fresh[j] = table[place] - 1;
  }
  refer(fresh, arityOf(lower), 1);
  refer(old, upperArity, -1);
}

/** Its children must already stand at the end of `children`. */
function create(variable: i32): i32 {
  let node = firstFree;
  if (node !== NONE) firstFree = nodes[node + NEXT];
  else {
    node = nodesEnd;
    nodesEnd += FIELDS;
    nodes = nodes.holding(nodesEnd);
  }
  nodes[node + VARIABLE] = variable;
  nodes[node + REFERENCES] = 0;
  nodes[node + FIRST_CHILD] = childrenEnd;
  if (variable === NONE) return node;
  refer(childrenOf(node), arityOf(variable), 1);
  childrenEnd += arityOf(variable);
  enlist(node, variable);
  size++;
  return node;
}

function arityOf(variable: i32): i32 {
  return arities[levels[variable]];
}

function childrenOf(node: i32): Ints {
  return children.from(nodes[node + FIRST_CHILD]);
}

function refer(targets: Ints, length: i32, change: i32): void {
  for (let i = 0; i < length; i++) nodes[targets[i] + REFERENCES] += change;
}

function enlist(node: i32, variable: i32): void {
  nodes[node + VARIABLE] = variable;
  nodes[node + NEXT] = firstNodes[variable];
  firstNodes[variable] = node;
  widths[variable]++;
}

function takeAll(variable: i32): i32 {
  const first = firstNodes[variable];
  firstNodes[variable] = NONE;
  widths[variable] = 0;
  return first;
}

function probe(wanted: Ints, arity: i32): i32 {
  let place = hashOf(1, wanted, arity) & mask;
  while (table[place] !== 0 && !areEqual(childrenOf(table[place] - 1), wanted, arity)) {
    place = (place + 1) & mask;
  }
  return place;
}

/** Empties the unique table, and drops the children of rewritten nodes if space is short. */
function makeRoom(newNodes: f64, arity: i32): void {
  const needed = clamped((newNodes + 1) * (arity + 1));
  mask = -1 >>> clz(clamped(2 * newNodes + 1));
  table = table.renewed(mask + 1);
  if (childrenEnd + needed <= children.capacity) return;

  let live = 0;
  for (let variable = 0; variable < variableCount; variable++)
    live += widths[variable] * arityOf(variable);
  const packed = spareChildren.holding(3 * live + 2 * needed);
  childrenEnd = 0;
  for (let variable = 0; variable < variableCount; variable++) {
    for (let node = firstNodes[variable]; node !== NONE; node = nodes[node + NEXT]) {
      for (let i = 0; i < arityOf(variable); i++) packed[childrenEnd + i] = childrenOf(node)[i];
      nodes[node + FIRST_CHILD] = childrenEnd;
      childrenEnd += arityOf(variable);
    }
  }
  spareChildren = children;
  children = packed;
}
