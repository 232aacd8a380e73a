import { newTag, recall, remember } from './cache';
import { Doubles } from './memory';
import { arities, cofactor, LEAF_LEVEL, levelOf, ONE, valueOf } from './store';

// Each search leaves the least and the greatest of some numbers for the host to ask for.

let least: f64 = 0;
let greatest: f64 = 0;

export function leastFound(): f64 {
  return least;
}

export function greatestFound(): f64 {
  return greatest;
}

/** Of `f − weight · g`. */
export function searchArrays(f: Doubles, g: Doubles, weight: f64, length: i32): void {
  least = Infinity;
  greatest = -Infinity;
  for (let i = 0; i < length; i++) include(f[i] - weight * g[i]);
}

/** Of `f − g`, without making its diagram. */
export function searchDifference(f: i32, g: i32): void {
  least = Infinity;
  greatest = -Infinity;
  visit(newTag(1), f, g);
}

function visit(tag: i32, f: i32, g: i32): void {
  if (f === g) return include(0);
  const level = min(levelOf(f), levelOf(g));
  if (level === LEAF_LEVEL) return include(valueOf(f) - valueOf(g));
  if (recall(f, g, tag)) return;
  for (let i = 0; i < arities[level]; i++) visit(tag, cofactor(f, level, i), cofactor(g, level, i));
  remember(f, g, tag, ONE);
}

function include(value: f64): void {
  if (value < least) least = value;
  if (value > greatest) greatest = value;
}
