import { magnitudeOf } from '../../model/interval.js';
import type { BellmanOperator } from '../bellman.js';

/** Outweighs any value, even when multiplied by the smallest probability that matters. */
const OUTSIDE = -1e100;
/** A change of this share of the values is far above their rounding. */
const NOISE = 1e-11;

/**
 * A set of states whose values a backup raises, even if leaving the set counts heavily against it.
 * Every later backup does the same, so they grow without end. Undefined if none is found.
 */
export function gainingStates<V>(
  bellman: BellmanOperator<V>,
  value: V,
  rounds: number,
): V | undefined {
  const { strategy } = bellman;
  // Half steps average out cycles, so that what remains of the change is the gain per step.
  let trap = value;
  for (let round = 0; round < rounds; round++) {
    trap = strategy.combine(trap, bellman.apply(trap), (old, next) => (old + next) / 2);
  }
  const gain = strategy.distance(bellman.apply(trap), trap).max / 2;
  if (gain <= NOISE * magnitudeOf(strategy.range(trap))) return undefined;
  for (let round = 0; round < rounds; round++) {
    const smaller = strategy.combine(trap, bellman.apply(trap), (old, next) =>
      old !== OUTSIDE && next - old > gain ? old : OUTSIDE,
    );
    if (strategy.range(smaller).max === OUTSIDE) return undefined;
    if (magnitudeOf(strategy.distance(smaller, trap)) === 0) {
      return strategy.combine(trap, trap, (entry) => Number(entry !== OUTSIDE));
    }
    trap = smaller;
  }
  return undefined;
}
