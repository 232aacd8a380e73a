import { ADD, countVisits, MAX, MIN, newTag, recall, remember, SUBTRACT } from './cache';
import { combine as hostCombine } from './host';
import { Ints } from './memory';
import { claim, finish, giveBack } from './pending';
import { snapped } from './snapping';
import {
  arities,
  childOf,
  cofactor,
  leaf,
  LEAF_LEVEL,
  levelCount,
  levelOf,
  node,
  ONE,
  pair,
  valueOf,
  ZERO,
} from './store';

const NARROW = 4;

let restrictionTag = 0;
let sinkTag = 0;
let nearTag = 0;
let nearTolerance: f64 = 0;

export function openOperations(): void {
  restrictionTag = newTag(levelCount);
  sinkTag = newTag(levelCount);
}

/** @param tag One of the cache's arithmetic tags, or a new one for the host's `combine`. */
export function combine(tag: i32, f: i32, g: i32): i32 {
  if (tag === ADD) {
    if (f === ZERO) return g;
    if (g === ZERO) return f;
  } else if (f === g) {
    if (tag === MAX || tag === MIN) return f;
    if (tag === nearTag) return ONE;
  }
  const level = min(levelOf(f), levelOf(g));
  if (level === LEAF_LEVEL) {
    const a = valueOf(f);
    const b = valueOf(g);
    if (tag === MAX) return a < b ? g : f;
    if (tag === MIN) return a > b ? g : f;
    if (tag === ADD || tag === SUBTRACT) return leaf(tag === ADD ? a + b : a - b);
    if (tag === nearTag) return a >= b - nearTolerance ? ONE : ZERO;
  }
  const known = recall(f, g, tag);
  if (known) return known;
  if (level === LEAF_LEVEL) return remember(f, g, tag, leaf(hostCombine(valueOf(f), valueOf(g))));

  const arity = arities[level];
  if (arity === 2) {
    const first = combine(tag, cofactor(f, level, 0), cofactor(g, level, 0));
    const second = combine(tag, cofactor(f, level, 1), cofactor(g, level, 1));
    return remember(f, g, tag, pair(level, first, second));
  }
  const children = claim(arity);
  for (let i = 0; i < arity; i++) {
    children[i] = combine(tag, cofactor(f, level, i), cofactor(g, level, i));
  }
  if (tag === ADD || tag === SUBTRACT) countLeaves(children, arity);
  return remember(f, g, tag, finish(level, children));
}

/** Under a wide node, making the leaves is most of the work. The middle child stands for all. */
function countLeaves(children: Ints, arity: i32): void {
  if (arity > NARROW && levelOf(children[arity >> 1]) === LEAF_LEVEL) countVisits(arity - NARROW);
}

/** 1 where `f ≥ g − tolerance`, and 0 elsewhere. */
export function nearlyReaches(f: i32, g: i32, tolerance: f64): i32 {
  if (nearTag === 0 || tolerance !== nearTolerance) nearTag = newTag(1);
  nearTolerance = tolerance;
  return combine(nearTag, f, g);
}

export function mix(weight: i32, f: i32, g: i32): i32 {
  if (weight === ONE || f === g) return f;
  if (weight === ZERO) return g;
  const level = min(levelOf(weight), min(levelOf(f), levelOf(g)));
  if (level === LEAF_LEVEL) {
    const share = valueOf(weight);
    return leaf(snapped(share * valueOf(f) + (1 - share) * valueOf(g)));
  }
  const known = recall(f, g, weight);
  if (known) return known;

  const arity = arities[level];
  const children = claim(arity);
  for (let i = 0; i < arity; i++) {
    children[i] = mix(cofactor(weight, level, i), cofactor(f, level, i), cofactor(g, level, i));
  }
  countLeaves(children, arity);
  return remember(f, g, weight, finish(level, children));
}

export function restrict(f: i32, fixedLevel: i32, index: i32): i32 {
  const level = levelOf(f);
  if (level >= fixedLevel) return cofactor(f, fixedLevel, index);
  const tag = restrictionTag - fixedLevel;
  const known = recall(f, index, tag);
  if (known) return known;

  const children = claim(arities[level]);
  for (let i = 0; i < arities[level]; i++) children[i] = restrict(childOf(f, i), fixedLevel, index);
  return remember(f, index, tag, finish(level, children));
}

/** Like `finish`, for children that may test any variable. */
export function finishBranch(level: i32, children: Ints): i32 {
  const arity = arities[level];
  let top = level;
  for (let i = 0; i < arity; i++) {
    top = min(top, levelOf(children[i]));
    children[i] = cofactor(children[i], level, i);
  }
  if (top === level) return finish(level, children);
  const result = sink(level, children, top);
  giveBack(arity);
  return result;
}

/** Moves a test of `level` below `top`, the highest level among its children. */
function sink(level: i32, children: Ints, top: i32): i32 {
  const arity = arities[level];
  // More than two children get one number by becoming a node, though one that is out of order.
  const first = arity === 2 ? children[0] : node(level, children);
  const second = arity === 2 ? children[1] : children[0];
  if (first === second) return first;
  const tag = sinkTag - level;
  const known = recall(first, second, tag);
  if (known) return known;

  const results = claim(arities[top]);
  for (let i = 0; i < arities[top]; i++) {
    const cofactors = claim(arity);
    for (let j = 0; j < arity; j++) cofactors[j] = cofactor(children[j], top, i);
    results[i] = finishBranch(level, cofactors);
  }
  return remember(first, second, tag, finish(top, results));
}

/** For the host, whose children are not on the stack. */
export function branch(level: i32, given: Ints): i32 {
  const children = claim(arities[level]);
  for (let i = 0; i < arities[level]; i++) children[i] = given[i];
  return finishBranch(level, children);
}
