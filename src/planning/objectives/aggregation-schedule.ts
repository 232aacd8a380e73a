import { magnitudeOf } from '../../model/interval.js';
import type { DecisionRule } from '../../policy/fixed/fixed-policy.js';
import type { OperatorStrategy } from '../../engines/operator-strategy.js';
import type { Problem } from '../../problem/problem.js';
import type { Backup } from './objective.js';

/** A jump may take this much work, and twice that of the last backup. */
const LEAST_WORK = 50_000;
/** Jumps in a row that may fail to halve the residual while the value function stops growing. */
const PATIENCE = 4;
/** Growth excuses a jump only this often, so that the pauses still come. */
const MOST_EXCUSES = 200;
/** The leaves of a graph that grows this fast are far from the right partition. */
const FAST_GROWTH = 1.2;

/**
 * Decides after which backups to jump. A jump may make the residual worse, so a run of them that
 * does not help is followed by plain backups, twice as many each time. These always converge.
 */
export class AggregationSchedule {
  private goal = Infinity;
  private largestSize = 0;
  private failures = 0;
  private excuses = 0;
  private pause = 0;
  private nextPause = 2;

  /** @param choice Present if it is followed in place of the best action. */
  constructor(
    private readonly problem: Problem,
    private readonly choice?: DecisionRule,
  ) {}

  /** What the next backup should start from, given the last one and its work. */
  next<V>(
    strategy: OperatorStrategy<V>,
    value: V,
    { change, approximation }: Backup,
    work: number,
  ): V {
    const residual = magnitudeOf(change);
    // Rounded leaves are never the right partition.
    if (approximation === 0 && this.isDue(residual, strategy.size(value))) {
      const aggregated = strategy.aggregate(value, LEAST_WORK + 2 * work, this.choice);
      if (aggregated !== undefined) return aggregated;
      this.backOff();
    }
    // A change that all states share would only shrink by the discount, so its sum is known.
    const { discount, terminal } = this.problem;
    if (terminal || change.max - change.min > residual / 2) return value;
    const shift = (((change.min + change.max) / 2) * discount) / (1 - discount);
    return strategy.combine(value, value, (entry) => entry + shift);
  }

  private isDue(residual: number, size: number): boolean {
    const hasHalved = residual < this.goal;
    // While the partition is still being refined, the residual says little.
    const hasGrown = size > this.largestSize && this.excuses++ < MOST_EXCUSES;
    if (hasHalved) this.goal = residual / 2;
    const isTooEarly = this.largestSize > 0 && size > FAST_GROWTH * this.largestSize;
    this.largestSize = Math.max(this.largestSize, size);
    if (isTooEarly) return false;
    if (this.pause > 0) return --this.pause === 0;
    this.failures = hasHalved || hasGrown ? 0 : this.failures + 1;
    if (this.failures > PATIENCE) this.backOff();
    return this.pause === 0;
  }

  private backOff(): void {
    this.failures = 0;
    this.pause = this.nextPause;
    this.nextPause *= 2;
  }
}
