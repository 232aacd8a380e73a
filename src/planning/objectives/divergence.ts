import { magnitudeOf } from '../../model/interval.js';
import { ModelError } from '../../support/errors.js';
import type { BellmanOperator } from '../bellman.js';

const FIRST_TEST = 16;
/** A residual that keeps this much of its size while the backups double is suspect. */
const STALLED = 0.9;
const FIRST_SWING_TEST = 1024;
/** Outweighs any value, even when multiplied by the smallest probability that matters. */
const PENALTY = 1e100;

/** Tells values that grow without end, at discount 1, from values that only take long to settle. */
export class DivergenceWatch {
  private backups = 0;
  private nextTest = FIRST_TEST;
  private lastResidual = 0;

  /** @param subject Of a fixed policy, if that is what is followed. */
  constructor(
    private readonly file?: string,
    private readonly subject?: string,
  ) {}

  /** Throws if the values can be shown never to settle. */
  check<V>(bellman: BellmanOperator<V>, value: V, residual: number): void {
    const { strategy } = bellman;
    const iterations = ++this.backups;
    if (iterations < this.nextTest) return;
    const kept = residual / this.lastResidual;
    this.nextTest *= 2;
    this.lastResidual = residual;
    if (kept < STALLED) return;

    // Half steps average out cycles, so that what remains of the change is the gain per step.
    let smooth = value;
    for (let step = 0; step < iterations / 2; step++) {
      smooth = strategy.combine(smooth, bellman.apply(smooth), (old, next) => (old + next) / 2);
    }
    const gain = magnitudeOf(strategy.distance(bellman.apply(smooth), smooth));
    const noise = 1e-11 * magnitudeOf(strategy.range(smooth));
    for (const sign of gain > noise ? [1, -1] : []) {
      if (!hasTrap(bellman, smooth, sign, gain / 2, iterations / 2)) continue;
      throw this.error(
        sign > 0
          ? 'The values grow without end: some policy earns reward for ever and never reaches a terminal state.'
          : 'The values fall without end: from some states no policy reaches a terminal state, and the costs grow for ever.',
      );
    }
    if (iterations >= FIRST_SWING_TEST && kept > 1 - 1e-9 && gain < 1e-6 * residual) {
      throw this.error(
        'The values swing without end: a policy can cycle through gains and losses.',
      );
    }
  }

  private error(reason: string): ModelError {
    const cause = this.subject
      ? `${this.subject} never reaches a terminal state from some states, so its values do not settle.`
      : reason;
    return new ModelError(`${cause} Give a horizon, or a discount below 1.`, { file: this.file });
  }
}

/**
 * Whether there are states whose values a backup moves by more than `gain` in the direction of
 * `sign`, even if leaving them counts heavily the other way. Every later backup then does the same.
 */
function hasTrap<V>(
  bellman: BellmanOperator<V>,
  value: V,
  sign: number,
  gain: number,
  mostRounds: number,
): boolean {
  const { strategy } = bellman;
  const outside = -sign * PENALTY;
  let trap = value;
  for (let round = 0; round < mostRounds; round++) {
    const smaller = strategy.combine(trap, bellman.apply(trap), (old, next) =>
      old !== outside && sign * (next - old) > gain ? old : outside,
    );
    const { min, max } = strategy.range(smaller);
    if (min === outside && max === outside) return false;
    if (magnitudeOf(strategy.distance(smaller, trap)) === 0) return true;
    trap = smaller;
  }
  return false;
}
