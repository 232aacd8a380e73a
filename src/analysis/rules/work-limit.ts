import type { Meter } from '../../support/meter.js';

/** In visits of diagram nodes: a few seconds. */
const MOST_WORK = 4e7;
const MOST_BYTES = 2 ** 29;

class Exhausted extends Error {}

/** Counts work, not time, so that a policy gives the same rules on every machine. */
export class WorkLimit implements Meter {
  spent = 0;
  private bytes = 0;

  spend(work: number): void {
    if ((this.spent += work) > MOST_WORK) throw new Exhausted();
  }

  poll(): void {}

  reserve(bytes: number): void {
    if ((this.bytes += bytes) > MOST_BYTES) throw new Exhausted();
  }
}

/** Gives up, with undefined, when the job takes too much work or memory. */
export function attempt<T>(job: (work: WorkLimit) => T): T | undefined {
  try {
    return job(new WorkLimit());
  } catch (error) {
    if (error instanceof Exhausted) return undefined;
    throw error;
  }
}
