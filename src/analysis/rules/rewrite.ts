import type { Random } from '../../probability/random.js';
import { type Cube, type CubeRule, endsInOtherwise, shuffled, testedBy } from './cube.js';
import type { Covering } from './covering.js';

/** Picks the values of a condition: all the needed ones, and no others but safe ones. */
export type Chooser = (variable: number, needed: Uint8Array, safe: Uint8Array) => Uint8Array;

/**
 * Another list, never longer, as in the loop of the logic minimiser Espresso: the rules shrink,
 * and then grow again over one another. They also change places, since a rule may stand wherever it
 * is safe. The first of those that still wait always is, so each round places some.
 */
export function regrown(
  covering: Covering,
  rules: readonly CubeRule[],
  random: Random,
): CubeRule[] {
  const waiting = new Map<number, Set<Cube>>();
  for (const { action, cube } of covering.pruned(rules, true)) {
    waiting.set(action, (waiting.get(action) ?? new Set<Cube>()).add(cube));
  }
  const result: CubeRule[] = [];
  while (waiting.size > 0) {
    for (const [action, cubes] of shuffled([...waiting], random)) {
      const expansion = covering.expansionFor(action);
      for (let cube of shuffled([...cubes], random)) {
        if (!cubes.has(cube) || !expansion.isSafe(cube)) continue;
        cubes.delete(cube);
        for (const other of cubes) {
          const both = expansion.safeJoin(cube, other);
          if (!both) continue;
          cube = both;
          cubes.delete(other);
        }
        expansion.expand(cube, shuffled(testedBy(cube), random));
        result.push({ action, cube });
        if (endsInOtherwise(result)) return result;
        covering.remove(cube);
      }
      if (cubes.size === 0) waiting.delete(action);
    }
  }
  return result;
}

/** Drops the conditions that a rule does not need at its place, and makes the others plain. */
export function reworded(
  covering: Covering,
  rules: readonly CubeRule[],
  choose: Chooser,
): CubeRule[] {
  const result: CubeRule[] = [];
  covering.refill();
  for (const { action, cube: given } of rules) {
    const expansion = covering.expansionFor(action);
    const cube = [...given];
    if (expansion.gain(cube) === 0) continue;
    expansion.loosen(cube, testedBy(cube));
    for (const variable of testedBy(cube)) {
      const safe = expansion.safeValues(cube, variable);
      cube[variable] = safe.includes(0)
        ? choose(variable, expansion.neededValues(cube, variable), safe)
        : undefined;
    }
    expansion.loosen(cube, testedBy(cube));
    result.push({ action, cube });
    covering.remove(cube);
  }
  return result;
}
