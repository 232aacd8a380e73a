import type { Random } from '../../probability/random.js';

/** A set of states. By variable: 1 for each value that is let in, or nothing for no condition. */
export type Cube = (Uint8Array | undefined)[];

/** A rule, by numbers. */
export interface CubeRule {
  readonly cube: Cube;
  readonly action: number;
}

export function testedBy(cube: Cube): number[] {
  return [...cube.keys()].filter((variable) => cube[variable]);
}

/** Whether the last rule catches every state. */
export function endsInOtherwise(rules: readonly CubeRule[]): boolean {
  return rules.length > 0 && testedBy(rules[rules.length - 1].cube).length === 0;
}

export function conditionOf(values: Uint8Array): Uint8Array | undefined {
  return values.includes(0) ? values : undefined;
}

/** The smallest cube around both. */
export function joined(cube: Cube, other: Cube): Cube {
  return cube.map((these, variable) => {
    const those = other[variable];
    return these && those && conditionOf(these.map((isIn, value) => isIn | those[value]));
  });
}

export function shuffled<T>(items: T[], random: Random): T[] {
  for (let at = items.length - 1; at > 0; at--) {
    const other = random.below(at + 1);
    [items[at], items[other]] = [items[other], items[at]];
  }
  return items;
}
