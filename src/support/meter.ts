/** Hears of long work as it goes on, and stops it by throwing. */
export interface Meter {
  /** One unit is about one visit of a diagram node. */
  spend(work: number): void;
  /** For work that cannot be resumed: it stops only for a limit that ends all planning. */
  poll(): void;
  /** Called before memory is taken, and with a negative number when it is given back. */
  reserve(bytes: number): void;
}

export const UNMETERED: Meter = {
  spend: () => undefined,
  poll: () => undefined,
  reserve: () => undefined,
};

/** Hot loops report once in this many steps. */
export const WORK_BATCH = 4096;
