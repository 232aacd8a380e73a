import { newTag, recall, remember, SIMPLIFY, UNION } from './cache';
import { Ints, NO_INTS } from './memory';
import { mix } from './operations';
import { claim, finish, giveBack } from './pending';
import { arities, childOf, cofactor, LEAF_LEVEL, levelCount, levelOf, ONE, ZERO } from './store';

// A set is a diagram whose leaves are 0 and 1.

const REMOVED = 1;
const RAISED = 2;

export function union(f: i32, g: i32): i32 {
  if (f === ONE || g === ZERO || f === g) return f;
  if (g === ONE || f === ZERO) return g;
  const known = recall(f, g, UNION);
  if (known) return known;

  const level = min(levelOf(f), levelOf(g));
  const children = claim(arities[level]);
  for (let i = 0; i < arities[level]; i++) {
    children[i] = union(cofactor(f, level, i), cofactor(g, level, i));
  }
  return remember(f, g, UNION, finish(level, children));
}

/** Coudert and Madre's restrict: agrees with `f` on a set that is not empty, and is usually smaller. */
export function simplify(f: i32, care: i32): i32 {
  if (care === ONE || levelOf(f) === LEAF_LEVEL) return f;
  const known = recall(f, care, SIMPLIFY);
  if (known) return known;

  const level = min(levelOf(f), levelOf(care));
  const arity = arities[level];
  if (levelOf(f) > level) {
    let anyValue = ZERO;
    for (let i = 0; i < arity; i++) anyValue = union(anyValue, childOf(care, i));
    return remember(f, care, SIMPLIFY, simplify(f, anyValue));
  }
  const children = claim(arity);
  let filler = 0;
  for (let i = 0; i < arity; i++) {
    const part = cofactor(care, level, i);
    children[i] = part === ZERO ? 0 : simplify(childOf(f, i), part);
    if (!filler) filler = children[i];
  }
  for (let i = 0; i < arity; i++) if (!children[i]) children[i] = filler;
  return remember(f, care, SIMPLIFY, finish(level, children));
}

/** Each projection is its tag, its length, and then `2 · level + isRaised` for each of its levels. */
let projections = NO_INTS;
let projectionsEnd = 0;
/** By level, for the projection that ran last. */
let fates = NO_INTS;
let current = -1;
let lowest = 0;

/** The levels to remove come first, and then those to raise by one. */
export function addProjection(levels: Ints, removed: i32, raised: i32): i32 {
  const start = projectionsEnd;
  projections = projections.holding(start + 2 + removed + raised);
  projections[start] = newTag(1);
  projections[start + 1] = removed + raised;
  for (let i = 0; i < removed + raised; i++)
    projections[start + 2 + i] = 2 * levels[i] + i32(i >= removed);
  projectionsEnd += 2 + removed + raised;
  return start;
}

/** The intersection of two sets, under a projection. */
export function project(projection: i32, f: i32, g: i32): i32 {
  fates = fates.holding(levelCount);
  for (let i = 0; current >= 0 && i < projections[current + 1]; i++) {
    fates[projections[current + 2 + i] >> 1] = 0;
  }
  current = projection;
  lowest = -1;
  for (let i = 0; i < projections[current + 1]; i++) {
    const entry = projections[current + 2 + i];
    fates[entry >> 1] = entry & 1 ? RAISED : REMOVED;
    lowest = max(lowest, entry >> 1);
  }
  return projectBelow(projections[current], f, g);
}

function projectBelow(tag: i32, f: i32, g: i32): i32 {
  if (f === ZERO || g === ZERO) return ZERO;
  const level = min(levelOf(f), levelOf(g));
  if (level > lowest) return mix(f, g, ZERO);
  const known = recall(f, g, tag);
  if (known) return known;

  const arity = arities[level];
  const children = claim(arity);
  let anyValue = ZERO;
  for (let i = 0; i < arity && anyValue !== ONE; i++) {
    children[i] = projectBelow(tag, cofactor(f, level, i), cofactor(g, level, i));
    if (fates[level] === REMOVED) anyValue = union(anyValue, children[i]);
  }
  if (fates[level] !== REMOVED) {
    return remember(f, g, tag, finish(fates[level] === RAISED ? level - 1 : level, children));
  }
  giveBack(arity);
  return remember(f, g, tag, anyValue);
}
