/** Jumps in a row that may fail to halve the residual while the value function stops growing. */
const PATIENCE = 4;
/** Growth excuses a jump only this often, so that the pauses still come. */
const MOST_EXCUSES = 200;

/**
 * Decides after which backups to jump. A jump may make the residual worse, so a run of them that
 * does not help is followed by plain backups, twice as many each time. These always converge.
 */
export class JumpSchedule {
  private goal = Infinity;
  private largestSize = 0;
  private failures = 0;
  private excuses = 0;
  private pause = 0;
  private nextPause = 2;

  isDue(residual: number, size: number): boolean {
    const hasHalved = residual < this.goal;
    // While the partition is still being refined, the residual says little.
    const hasGrown = size > this.largestSize && this.excuses++ < MOST_EXCUSES;
    if (hasHalved) this.goal = residual / 2;
    this.largestSize = Math.max(this.largestSize, size);
    if (this.pause > 0) return --this.pause === 0;
    this.failures = hasHalved || hasGrown ? 0 : this.failures + 1;
    if (this.failures > PATIENCE) this.backOff();
    return this.pause === 0;
  }

  backOff(): void {
    this.failures = 0;
    this.pause = this.nextPause;
    this.nextPause *= 2;
  }
}
