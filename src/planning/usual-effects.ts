import type { Formula } from '../model/formula.js';
import type { Action } from './problem.js';

/** By variable: the effect that most of these actions have, or undefined if that is to stay. */
export function usualEffects(
  actions: readonly Action[],
  variables: number,
): (Formula | undefined)[] {
  const tallies = Array.from({ length: variables }, () => new Map<Formula, number>());
  for (const { effects } of actions) {
    for (const [target, { formula }] of effects) {
      tallies[target]?.set(formula, (tallies[target].get(formula) ?? 0) + 1);
    }
  }
  return tallies.map((tally) => {
    let usual: Formula | undefined;
    let most = [...tally.values()].reduce((staying, count) => staying - count, actions.length);
    for (const [formula, count] of tally) if (count > most) [usual, most] = [formula, count];
    return usual;
  });
}
