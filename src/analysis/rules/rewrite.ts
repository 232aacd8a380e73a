import type { Random } from '../../probability/random.js';
import { type Box, type Clause, endsInOtherwise, shuffled, testedBy } from './cube.js';
import type { Sieve } from './covering.js';

/** Picks the values of a condition: all the needed ones, and no others but safe ones. */
export type Chooser = (variable: number, needed: Uint8Array, safe: Uint8Array) => Uint8Array;

/**
 * Another list, never longer, as in the loop of the logic minimiser Espresso: the rules shrink,
 * and then grow again over one another. They also change places, since a rule may stand wherever it
 * is safe. The first of those that still wait always is, so each round places some.
 */
export function regrown(sieve: Sieve, clauses: readonly Clause[], random: Random): Clause[] {
  const waiting = new Map<number, Set<Box>>();
  for (const { action, box } of sieve.pruned(clauses, true)) {
    waiting.set(action, (waiting.get(action) ?? new Set<Box>()).add(box));
  }
  const result: Clause[] = [];
  while (waiting.size > 0) {
    for (const [action, boxes] of shuffled([...waiting], random)) {
      const terrain = sieve.terrainOf(action);
      for (let box of shuffled([...boxes], random)) {
        if (!boxes.has(box) || !terrain.isSafe(box)) continue;
        boxes.delete(box);
        for (const other of boxes) {
          const both = terrain.safeJoin(box, other);
          if (!both) continue;
          box = both;
          boxes.delete(other);
        }
        terrain.expand(box, shuffled(testedBy(box), random));
        result.push({ action, box });
        if (endsInOtherwise(result)) return result;
        sieve.remove(box);
      }
      if (boxes.size === 0) waiting.delete(action);
    }
  }
  return result;
}

/** Drops the conditions that a rule does not need at its place, and makes the others plain. */
export function reworded(sieve: Sieve, clauses: readonly Clause[], choose: Chooser): Clause[] {
  const result: Clause[] = [];
  sieve.refill();
  for (const { action, box: given } of clauses) {
    const terrain = sieve.terrainOf(action);
    const box = [...given];
    if (terrain.gain(box) === 0) continue;
    terrain.loosen(box, testedBy(box));
    for (const variable of testedBy(box)) {
      const safe = terrain.safeValues(box, variable);
      box[variable] = safe.includes(0)
        ? choose(variable, terrain.neededValues(box, variable), safe)
        : undefined;
    }
    terrain.loosen(box, testedBy(box));
    result.push({ action, box });
    sieve.remove(box);
  }
  return result;
}
