import { clearCache, fitCache } from './cache';
import { poll } from './host';
import { areEqual, Doubles, hashOf, Ints, NO_INTS, scramble } from './memory';
import { count } from './work';

/*
 * Keeps each distinct node once, which is what makes diagrams canonical. A node is an even offset
 * into `cells`:
 *
 *   inner node   level, link, one child for each value, padding to an even length
 *   leaf         LEAF_LEVEL, link, a double
 *
 * `link` chains the nodes of one bucket of the unique table, and offset 0 ends a chain. Children are
 * made before their parents, so they have lower offsets. Making a node may move `cells`.
 */

export const LEAF_LEVEL = 0x3fffffff;
export const ZERO = 2;
export const ONE = 6;

const HEADER = 2;
const LEAF_LENGTH = 4;
const FIRST_CELLS = 1 << 14;
const CELLS_PER_BUCKET = 4;
const MARKED = -1;

export let levelCount = 0;
/** By level, from the top. */
export let variables = NO_INTS;
export let arities = NO_INTS;
/** By variable. */
export let levels = NO_INTS;

let cells = NO_INTS;
let capacity = 0;
let end = ZERO;
let pinnedEnd = 0;
/** It has no parent yet, which spares the search for one. */
let newest = 0;
let buckets = NO_INTS;
let bucketMask = 0;

/** @param description The variable at each level, and then the size of each variable. */
export function openStore(size: i32, description: Ints): void {
  levelCount = size;
  variables = variables.renewed(size);
  arities = arities.renewed(size);
  levels = levels.renewed(size);
  for (let level = 0; level < size; level++) {
    variables[level] = description[level];
    arities[level] = description[size + description[level]];
    levels[description[level]] = level;
  }
  grow(FIRST_CELLS);
  leaf(0);
  leaf(1);
  pin();
}

export function cellsInUse(): i32 {
  return end;
}

export function levelOf(node: i32): i32 {
  return cells[node];
}

export function childOf(node: i32, index: i32): i32 {
  return cells[node + HEADER + index];
}

/** The function where the variable at a level, which is not below its root, has a value. */
export function cofactor(node: i32, level: i32, index: i32): i32 {
  return cells[node] === level ? cells[node + HEADER + index] : node;
}

export function valueOf(leaf: i32): f64 {
  return changetype<Doubles>(cells)[(leaf >> 1) + 1];
}

export function leaf(value: f64): i32 {
  // One zero and one NaN, whatever their bits.
  const bits = reinterpret<i64>(value === 0 ? 0 : isNaN(value) ? NaN : value);
  return shortNode(LEAF_LEVEL, <i32>bits, <i32>(bits >> 32), false);
}

/** The children must all lie below the level, and not in `cells`. */
export function node(level: i32, children: Ints): i32 {
  const arity = arities[level];
  const first = children[0];
  if (arity === 2) return pair(level, first, children[1]);
  if (areEqual(children, children.from(1), arity - 1)) return first;

  let hash = level;
  let isNew = false;
  for (let i = 0; i < arity; i++) {
    hash = scramble(hash, children[i]);
    if (children[i] === newest) isNew = true;
  }
  count(2 * arity);
  for (let known = isNew ? 0 : buckets[hash & bucketMask]; known; known = cells[known + 1]) {
    if (cells[known] === level && areEqual(cells.from(known + HEADER), children, arity))
      return known;
  }
  const fresh = append(level, (HEADER + arity + 1) & ~1, hash);
  for (let i = 0; i < arity; i++) cells[fresh + HEADER + i] = children[i];
  return fresh;
}

/** Makes every node so far permanent. */
export function pin(): void {
  pinnedEnd = end;
}

/** Drops all nodes that are neither pinned nor under a root, and moves the roots with their nodes. */
export function collect(roots: Ints, rootCount: i32): void {
  // The links are rebuilt afterwards, so meanwhile they hold marks, and then new offsets.
  for (let i = 0; i < rootCount; i++) mark(roots[i]);
  if (rootCount === 0) end = pinnedEnd;
  let kept = pinnedEnd;
  for (let at = pinnedEnd; at < end; at += lengthOf(at)) {
    if (cells[at + 1] !== MARKED) continue;
    cells[at + 1] = ~kept;
    kept += lengthOf(at);
    for (let i = 0; i < childCount(at); i++) cells[at + HEADER + i] = moved(childOf(at, i));
  }
  for (let i = 0; i < rootCount; i++) roots[i] = moved(roots[i]);
  for (let at = pinnedEnd, length = 0; at < end; at += length) {
    length = lengthOf(at);
    const place = ~cells[at + 1];
    for (let i = 0; place >= 0 && i < length; i++) cells[place + i] = cells[at + i];
  }
  end = kept;
  newest = 0;
  clearCache();
  relink();
}

function mark(root: i32): void {
  if (root < pinnedEnd || cells[root + 1] === MARKED) return;
  cells[root + 1] = MARKED;
  for (let i = 0; i < childCount(root); i++) mark(childOf(root, i));
}

function moved(old: i32): i32 {
  return old < pinnedEnd ? old : ~cells[old + 1];
}

export function childCount(parent: i32): i32 {
  return cells[parent] === LEAF_LEVEL ? 0 : arities[cells[parent]];
}

function lengthOf(at: i32): i32 {
  return cells[at] === LEAF_LEVEL ? LEAF_LENGTH : (HEADER + arities[cells[at]] + 1) & ~1;
}

export function pair(level: i32, first: i32, second: i32): i32 {
  return first === second ? first : shortNode(level, first, second, max(first, second) === newest);
}

function shortNode(level: i32, first: i32, second: i32, isNew: bool): i32 {
  const hash = scramble(scramble(level, first), second);
  for (let known = isNew ? 0 : buckets[hash & bucketMask]; known; known = cells[known + 1]) {
    const cell = cells.from(known);
    if (cell[2] === first && cell[3] === second && cell[0] === level) return known;
  }
  const fresh = append(level, LEAF_LENGTH, hash);
  cells[fresh + 2] = first;
  cells[fresh + 3] = second;
  return fresh;
}

function append(level: i32, length: i32, hash: i32): i32 {
  while (end + length > capacity) grow(2 * capacity);
  const fresh = end;
  cells[fresh] = level;
  cells[fresh + 1] = buckets[hash & bucketMask];
  buckets[hash & bucketMask] = fresh;
  end += length;
  newest = fresh;
  return fresh;
}

function grow(length: i32): void {
  cells = cells.holding(length);
  fitCache(length);
  buckets = buckets.renewed(length / CELLS_PER_BUCKET);
  bucketMask = length / CELLS_PER_BUCKET - 1;
  capacity = length;
  relink();
}

function relink(): void {
  buckets = buckets.renewed(bucketMask + 1);
  for (let at = ZERO; at < end; at += lengthOf(at)) {
    const width = cells[at] === LEAF_LEVEL ? 2 : arities[cells[at]];
    const bucket = hashOf(cells[at], cells.from(at + HEADER), width) & bucketMask;
    cells[at + 1] = buckets[bucket];
    buckets[bucket] = at;
    // This takes seconds in a large store. If stopped, it loses sharing but no function.
    if ((at & 0xffffc) === 0xffffc) poll();
  }
}
