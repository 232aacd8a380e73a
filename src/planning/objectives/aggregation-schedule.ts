import type { Guidance, OperatorStrategy } from '../../engines/operator-strategy.js';

/** An aggregation step may take this much work, and twice that of the last backup. */
const LEAST_WORK = 50_000;
/** Steps in a row that may fail to halve the residual while the value function stops growing. */
const [PATIENCE, MOST_PATIENCE] = [4, 100];
/** Growth excuses a step only this often, so that the pauses still come. */
const MOST_EXCUSES = 200;
/** The leaves of a graph that grows this fast are far from the right partition. */
const FAST_GROWTH = 1.2;

/**
 * Decides after which backups to aggregate. That may make the residual worse, so a run of steps that
 * does not help is followed by plain backups, twice as many each time. These always converge.
 */
export class AggregationSchedule {
  private goal = Infinity;
  private largestSize = 0;
  private failures = 0;
  private excuses = 0;
  private pause = 0;
  private nextPause = 2;

  private readonly patience: number;

  constructor(
    readonly strategy: OperatorStrategy,
    discount: number,
  ) {
    // A step on a table costs about one backup, so it pays if it halves the residual twice as soon as backups do.
    const plainSteps = strategy.engine === 'table' ? Math.LN2 / (1 - discount) : 0;
    this.patience = Math.max(PATIENCE, Math.min(plainSteps / 2, MOST_PATIENCE));
  }

  /** The result of an aggregation step, if one is due and succeeds. */
  attempt(value: unknown, residual: number, guidance: Omit<Guidance<unknown>, 'work'>): unknown {
    const { strategy } = this;
    if (!this.isDue(residual, strategy.size(value))) return undefined;
    const aggregated = strategy.aggregate(value, {
      ...guidance,
      work: LEAST_WORK + 2 * guidance.backupWork,
    });
    if (aggregated === undefined) this.backOff();
    return aggregated;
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
    if (this.failures > this.patience) this.backOff();
    return this.pause === 0;
  }

  private backOff(): void {
    this.failures = 0;
    this.pause = this.nextPause;
    this.nextPause *= 2;
  }
}
