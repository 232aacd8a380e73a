import { reserve } from './host';
import { Ints, NO_INTS } from './memory';
import { arities, levelCount, node } from './store';

// A stack for the children of nodes under construction. It never moves.

/** Moving a test down holds its children once for each level that it passes. */
const MOST_SINKING_CHILDREN: f64 = 4e6;

let stack = NO_INTS;
let top = 0;
let capacity = 0;

export function openStack(): void {
  let total = 0;
  let widest = 0;
  for (let level = 0; level < levelCount; level++) {
    total += arities[level];
    widest = max(widest, arities[level]);
  }
  capacity = 8 * total + 2 * <i32>min(<f64>widest * levelCount, MOST_SINKING_CHILDREN);
  stack = stack.renewed(capacity);
}

export function claim(length: i32): Ints {
  top += length;
  if (top > capacity) reserve(Infinity);
  return stack.from(top - length);
}

export function giveBack(length: i32): void {
  top -= length;
}

/** The node on the children that were claimed last, which it gives back. */
export function finish(level: i32, children: Ints): i32 {
  top -= arities[level];
  return node(level, children);
}

/** An operation that the host stopped leaves its children behind. */
export function unwind(): void {
  top = 0;
}
