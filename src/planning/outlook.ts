import type { Progress } from './result.js';

/** Without a horizon, values can settle suddenly, so only this many more backups are taken for certain. */
const LEAST_BACKUPS_TO_COME = 8;
/** The shares of a time limit before which nothing is judged, by which a backup must be done, and after which it is too late to turn. */
const [EARLIEST, FIRST_BACKUP_BY, LATEST] = [0.05, 0.2, 0.75];
/** The anytime method is of no use in less. */
const LEAST_SECONDS_LEFT = 1;
/** Without a time limit: planning that is not over by this, and promises this much more, does not end soon. */
const [PATIENCE_SECONDS, SOON_SECONDS] = [10, 60];
/** With more than this to come, it has no chance. */
const HOPELESS_SECONDS = 24 * 3600;

/** Judges from its progress whether exact planning will finish. In doubt it errs on the side of hope. */
export class Outlook {
  private backups = 0;
  private lastEnd = 0;
  private lastSeconds = 0;

  constructor(private readonly horizon?: number) {}

  /** Call it after each backup, and now and then within one. */
  observe({ iterations, seconds }: Progress): void {
    if (iterations === this.backups) return;
    // The first one has the compiling in it.
    this.lastSeconds =
      this.backups === 0 ? 0 : (seconds - this.lastEnd) / (iterations - this.backups);
    [this.backups, this.lastEnd] = [iterations, seconds];
  }

  /** Leaves out time that went into something else. */
  skip(seconds: number): void {
    this.lastEnd += seconds;
  }

  missesLimit(progress: Progress, limit: number): boolean {
    const { seconds, fractionDone } = progress;
    if (
      seconds < EARLIEST * limit ||
      seconds > LATEST * limit ||
      limit - seconds < LEAST_SECONDS_LEFT
    )
      return false;
    if (this.backups === 0) return seconds > FIRST_BACKUP_BY * limit;
    return (
      seconds + this.secondsToCome(progress) > limit ||
      (seconds > limit / 2 && seconds > 1.5 * fractionDone * limit)
    );
  }

  isSlow(progress: Progress): boolean {
    const { seconds, secondsLeft } = progress;
    if (seconds < PATIENCE_SECONDS) return false;
    return (
      this.secondsToCome(progress) > SOON_SECONDS ||
      (seconds > SOON_SECONDS && (secondsLeft ?? Infinity) > SOON_SECONDS)
    );
  }

  isHopeless(progress: Progress): boolean {
    return this.secondsToCome(progress) > HOPELESS_SECONDS;
  }

  private secondsToCome({ seconds }: Progress): number {
    const backups =
      this.horizon === undefined ? LEAST_BACKUPS_TO_COME : this.horizon - this.backups;
    return backups * Math.max(this.lastSeconds, seconds - this.lastEnd);
  }
}
