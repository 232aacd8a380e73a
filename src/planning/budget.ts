import type { Meter } from '../graph/meter.js';
import type { PlanOptions } from './options.js';
import type { StopReason } from './result.js';

const MEGABYTE = 2 ** 20;
const DEFAULT_MEMORY_LIMIT = 4096;
const TICK_MILLISECONDS = 100;
/** Work between looks at the clock: well under a millisecond. */
const CHECK_EVERY = 4096;

/** Unwinds whatever is running when a limit of the user's is reached. */
export class LimitReached extends Error {
  constructor(readonly reason: StopReason) {
    super(`Stopped: ${reason}`);
  }
}

/** Unwinds an attempt that has used up its allowance. */
export class Overrun extends Error {}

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
    private readonly options: PlanOptions,
    private readonly onTick: () => void = () => undefined,
  ) {
    this.memoryLimit = (options.memoryLimit ?? DEFAULT_MEMORY_LIMIT) * MEGABYTE;
    this.memoryAtStart = options.memoryInUse?.() ?? 0;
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
    if (this.work >= this.nextCheck) this.check();
  }

  reserve(bytes: number): void {
    if (this.isEnforced && bytes > 0 && bytes > this.bytesLeft) {
      throw new LimitReached('memory-limit');
    }
    this.reserved += bytes;
  }

  check(): void {
    this.nextCheck = this.work + CHECK_EVERY;
    if (!this.isEnforced) return;
    const { signal, timeLimit = Infinity, memoryInUse } = this.options;
    if (signal?.aborted) throw new LimitReached('interrupted');
    if (this.seconds > timeLimit) throw new LimitReached('time-limit');
    if (performance.now() - this.lastTick < TICK_MILLISECONDS) return;
    this.lastTick = performance.now();
    if (memoryInUse && memoryInUse() > this.memoryLimit) throw new LimitReached('memory-limit');
    this.onTick();
  }
}

/** The share of a meter that one attempt may use. */
export class Allowance implements Meter {
  work = 0;
  bytes = 0;

  constructor(
    private readonly parent: Meter,
    public mostWork = Infinity,
    public mostBytes = Infinity,
  ) {}

  spend(work: number): void {
    this.work += work;
    this.parent.spend(work);
    if (this.work > this.mostWork) throw new Overrun();
  }

  reserve(bytes: number): void {
    const isCapped = this.mostBytes < Infinity || this.mostWork < Infinity;
    if (isCapped && bytes > 0 && this.bytes + bytes >= this.mostBytes) throw new Overrun();
    this.parent.reserve(bytes);
    this.bytes += bytes;
  }

  /** Gives back all the memory that the attempt took. */
  release(): void {
    this.reserve(-this.bytes);
  }

  /** The task's result, or undefined if it ran over. */
  attempt<T>(task: () => T): T | undefined {
    try {
      return task();
    } catch (error) {
      if (error instanceof Overrun) return undefined;
      throw error;
    }
  }
}
