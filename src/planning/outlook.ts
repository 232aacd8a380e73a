import type { Progress } from './result.js';

/** Without a horizon, values can settle suddenly, so only this many more backups are taken for certain. */
const LEAST_BACKUPS_TO_COME = 8;
/** The shares of a time limit before which nothing is judged, and after which it is too late to turn. */
const [EARLIEST, LATEST] = [0.05, 0.75];
/**
 * One slow backup may be building a table or reordering diagrams, which happens once. So it counts
 * only when it has taken this share of the limit, or the first one this share.
 */
const [LONG_BACKUP, LONG_FIRST_BACKUP] = [0.3, 0.2];
/** Backups often get quicker. In the first half of the time, they must promise this many times the limit. */
const HOPE = 2;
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
  /** What the last backup took, and the one before it. */
  private lastSeconds = 0;
  private earlierSeconds = 0;

  constructor(private readonly horizon?: number) {}

  /** Call it after each backup, and now and then within one. */
  observe({ iterations, seconds }: Progress): void {
    if (iterations === this.backups) return;
    this.earlierSeconds = this.lastSeconds;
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
    if (this.backups === 0) return seconds > LONG_FIRST_BACKUP * limit;
    const present = seconds - this.lastEnd;
    const isLate = seconds > limit / 2;
    const twiceInARow = Math.min(this.lastSeconds, Math.max(this.earlierSeconds, present));
    const each = present > LONG_BACKUP * limit ? present : twiceInARow;
    return (
      this.lastEnd + each * this.backupsToCome > (isLate ? 1 : HOPE) * limit ||
      (isLate && seconds > 1.5 * fractionDone * limit)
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

  private get backupsToCome(): number {
    return this.horizon === undefined ? LEAST_BACKUPS_TO_COME : this.horizon - this.backups;
  }

  private secondsToCome({ seconds }: Progress): number {
    return this.backupsToCome * Math.max(this.lastSeconds, seconds - this.lastEnd);
  }
}
