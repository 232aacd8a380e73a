import { plainBound } from './plain-bound.js';
import type { BoundSetup } from './setup.js';

/**
 * A proven bound on the expected total reward of any policy from the model's start. Null without a
 * start, or if nothing finite is proven.
 * @param mostWork About how much to spend on it, in units of some 60 ns.
 */
export function upperBound(setup: BoundSetup, mostWork: number): number | null {
  if (!setup.parts.initial || mostWork < 0) return null;
  const bound = plainBound(setup);
  return bound < Infinity ? bound : null;
}
