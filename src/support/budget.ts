import type { Meter } from './meter.js';
import type { StopReason } from './stop.js';

const MEGABYTE = 2 ** 20;
const DEFAULT_MEMORY_LIMIT = 4096;
const TICK_MILLISECONDS = 100;
/** Work between looks at the clock: well under a millisecond. */
const CHECK_EVERY = 4096;
/** More than a unit of work can fill, so that only a hopeless request is refused. */
const BYTES_PER_WORK = 64;
const LEAST_BYTES = 8 * MEGABYTE;

/** What ends long work early. */
export interface Limits {
  /** In seconds. */
  readonly timeLimit?: number;
  /** In megabytes. */
  readonly memoryLimit?: number;
  readonly signal?: { readonly aborted: boolean };
  /** The bytes that the process holds, where the host can tell. */
  readonly memoryInUse?: () => number;
}

/** Unwinds whatever is running when a limit of the user's is reached. */
export class LimitReached extends Error {
  constructor(readonly reason: StopReason) {
    super(`Stopped: ${reason}`);
  }
}

/** Unwinds an attempt that has used up its allowance. */
export class Overrun extends Error {
  constructor(readonly allowance?: Allowance) {
    super();
  }
}

/** Holds planning to the user's limits. Its clock runs only while the planner works. */
export class Budget implements Meter {
  work = 0;
  private reserved = 0;
  private nextCheck = 0;
  private isEnforced = true;
  private spentBefore = 0;
  private startedAt: number | undefined;
  private lastTick = performance.now();
  private readonly memoryLimit: number;
  private readonly memoryAtStart: number;

  constructor(
    private readonly limits: Limits,
    private readonly onTick: () => void = () => undefined,
  ) {
    this.memoryLimit = (limits.memoryLimit ?? DEFAULT_MEMORY_LIMIT) * MEGABYTE;
    this.memoryAtStart = limits.memoryInUse?.() ?? 0;
  }

  get seconds(): number {
    const running = this.startedAt === undefined ? 0 : performance.now() - this.startedAt;
    return (this.spentBefore + running) / 1000;
  }

  get bytesLeft(): number {
    return this.memoryLimit - this.memoryAtStart - this.reserved;
  }

  timed<T>(task: () => T): T {
    if (this.startedAt !== undefined) return task();
    this.startedAt = performance.now();
    try {
      return task();
    } finally {
      this.spentBefore += performance.now() - this.startedAt;
      this.startedAt = undefined;
    }
  }

  /** For the short work of handing over a result, which must not be stopped. */
  unlimited<T>(task: () => T): T {
    const wasEnforced = this.isEnforced;
    this.isEnforced = false;
    try {
      return task();
    } finally {
      this.isEnforced = wasEnforced;
    }
  }

  spend(work: number): void {
    this.work += work;
    if (this.work >= this.nextCheck) this.poll();
  }

  reserve(bytes: number): void {
    if (this.isEnforced && bytes > 0 && bytes > this.bytesLeft) {
      throw new LimitReached('memory-limit');
    }
    this.reserved += bytes;
  }

  poll(): void {
    this.nextCheck = this.work + CHECK_EVERY;
    if (!this.isEnforced) return;
    const { signal, timeLimit = Infinity, memoryInUse } = this.limits;
    if (signal?.aborted) throw new LimitReached('interrupted');
    if (this.seconds > timeLimit) throw new LimitReached('time-limit');
    if (performance.now() - this.lastTick < TICK_MILLISECONDS) return;
    this.lastTick = performance.now();
    if (memoryInUse && memoryInUse() > this.memoryLimit) throw new LimitReached('memory-limit');
    this.onTick();
  }
}

export interface Cap {
  readonly work: number;
  readonly bytes: number;
}

export const NO_CAP: Cap = { work: Infinity, bytes: Infinity };

/** The share of a meter that one user of it takes, which can be capped for a while. */
export class Allowance implements Meter {
  work = 0;
  private bytes = 0;
  private start: Cap = { work: 0, bytes: 0 };
  private cap = NO_CAP;
  private appeal?: () => Cap;

  constructor(private readonly parent: Meter) {}

  spend(work: number): void {
    this.work += work;
    this.parent.spend(work);
    if (this.work - this.start.work > this.cap.work) this.refuse(0);
  }

  poll(): void {
    this.parent.poll();
  }

  reserve(bytes: number): void {
    if (bytes > 0 && this.bytes + bytes - this.start.bytes > this.cap.bytes) this.refuse(bytes);
    this.parent.reserve(bytes);
    this.bytes += bytes;
  }

  /** Gives back all the memory that was taken through it. */
  release(): void {
    this.reserve(-this.bytes);
  }

  /** Throws `Overrun` if the task passes the cap, and also the one that an appeal then gives. */
  within<T>(cap: Cap, task: () => T, appeal?: () => Cap): T {
    this.start = { work: this.work, bytes: this.bytes };
    this.cap = cap;
    this.appeal = appeal;
    try {
      return task();
    } finally {
      this.cap = NO_CAP;
    }
  }

  /** The task's result, or undefined if it takes more work than this. */
  attempt<T>(work: number, task: () => T): T | undefined {
    try {
      return this.within({ work, bytes: LEAST_BYTES + BYTES_PER_WORK * work }, task);
    } catch (error) {
      if (error instanceof Overrun && error.allowance === this) return undefined;
      throw error;
    }
  }

  private refuse(moreBytes: number): void {
    this.cap = this.appeal?.() ?? this.cap;
    this.appeal = undefined;
    const { cap, start } = this;
    if (this.work - start.work > cap.work || this.bytes + moreBytes - start.bytes > cap.bytes) {
      throw new Overrun(this);
    }
  }
}
