import type { Meter } from '../../support/meter.js';

/** In visits of diagram nodes: a few seconds. */
const MOST_WORK = 4e7;
const MOST_BYTES = 2 ** 29;

class Exhausted extends Error {}

/** Counts work, not time, so that a policy gives the same rules on every machine. */
export class WorkLimit implements Meter {
  spent = 0;
  private bytes = 0;

  /** @param parent Hears of the work too, and may stop it. */
  constructor(private readonly parent: Meter) {}

  spend(work: number): void {
    this.parent.spend(work);
    if ((this.spent += work) > MOST_WORK) throw new Exhausted();
  }

  poll(): void {
    this.parent.poll();
  }

  reserve(bytes: number): void {
    if ((this.bytes += bytes) > MOST_BYTES) throw new Exhausted();
  }
}

/** Gives up, with undefined, when the job takes too much work or memory. */
export function attempt<T>(meter: Meter, job: (work: WorkLimit) => T): T | undefined {
  try {
    return job(new WorkLimit(meter));
  } catch (error) {
    if (error instanceof Exhausted) return undefined;
    throw error;
  }
}
