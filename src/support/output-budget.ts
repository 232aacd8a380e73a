import { Budget, type Limits } from './budget.js';
import { stopReasonOf } from './exhaustion.js';
import type { Meter } from './meter.js';
import type { StopReason } from './stop.js';

/** However short the time for planning was, an ordinary picture or table is still made. */
const LEAST_SECONDS = 2;

/**
 * Holds pictures and rules to the user's limits. They get the time limit anew, and do not hear a
 * signal that has stopped planning, since the best policy so far is to be shown too.
 */
export class OutputBudget {
  /** Present once a task was given up. */
  stoppedBy?: StopReason;
  private readonly budget: Budget;

  constructor({ timeLimit = Infinity, signal }: Limits) {
    this.budget = new Budget({
      timeLimit: Math.max(timeLimit, LEAST_SECONDS),
      memoryLimit: Infinity,
      signal: signal?.aborted ? undefined : signal,
    });
  }

  /** The task's result, or undefined if it was stopped. */
  attempt<T>(task: (meter: Meter) => T): T | undefined {
    const { budget } = this;
    try {
      budget.poll();
      return budget.timed(() => task(budget));
    } catch (error) {
      this.stoppedBy = stopReasonOf(error);
      return undefined;
    }
  }
}
