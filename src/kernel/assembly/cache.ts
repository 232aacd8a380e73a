import { NO_INTS, scramble } from './memory';
import { count, VISIT } from './work';

// Results by three integers, the first of them not 0. An entry is the key and then the result; a
// newer one overwrites whatever had its place. Every miss ends in `remember`, so work is counted there.

// The third integer: a node for `mix`, and otherwise a tag.
export const ADD = -1;
export const MAX = -2;
export const MIN = -3;
export const SUBTRACT = -4;
export const UNION = -5;
export const SIMPLIFY = -6;
export const REGRESS = -7;
export const BLEND = -8;
export const WITH_ACTION = -9;
export const UNION_OF_ACTIONS = -10;
export const PUBLISH = -11;
export const REGRESS_GREATEST = -12;
export const BLEND_GREATEST = -13;

const ENTRY = 4;
const CACHED_BITS = 19;
const MOST_INTEGERS = 1 << 25;

let entries = NO_INTS;
let length = 0;
let visitTicks = VISIT;
let nextTag = -14;

/** Reserves tags for an operation: the one returned, and `tags − 1` below it. */
export function newTag(tags: i32): i32 {
  nextTag -= tags;
  return nextTag + tags;
}

/** The result, or 0. */
export function recall(a: i32, b: i32, c: i32): i32 {
  const entry = entries.from(placeOf(a, b, c));
  return entry[0] === a && entry[1] === b && entry[2] === c ? entry[3] : 0;
}

export function remember(a: i32, b: i32, c: i32, result: i32): i32 {
  const entry = entries.from(placeOf(a, b, c));
  entry[0] = a;
  entry[1] = b;
  entry[2] = c;
  entry[3] = result;
  count(visitTicks);
  return result;
}

/** For work that is like so many visits, but that is not remembered. */
export function countVisits(visits: i32): void {
  count(visits * visitTicks);
}

export function clearCache(): void {
  entries = entries.renewed(length);
}

/** Grows in step with the node store, and starts empty if it does. */
export function fitCache(cells: i32): void {
  if (length === MOST_INTEGERS) return;
  entries = entries.renewed(min(cells, MOST_INTEGERS));
  length = min(cells, MOST_INTEGERS);
  // A visit takes longer as the tables outgrow the processor's caches.
  visitTicks = VISIT + (VISIT / 2) * max(0, ctz(length) - CACHED_BITS);
}

function placeOf(a: i32, b: i32, c: i32): i32 {
  return (scramble(a + c * 0x9e3779b, b) * ENTRY) & (length - 1);
}
