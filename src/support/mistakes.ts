import { ModelError, FmdpError } from './errors.js';

/** More would only bury the first ones, and a hopeless file must be refused quickly. */
export const MOST_MISTAKES = 50;

/** Lets a reader go on after a mistake, so that one run shows all that do not hide each other. */
export class Mistakes {
  /** By message, since what many parts share fails for each of them. */
  private readonly found = new Map<string, FmdpError>();

  /** The result of a reader that may note mistakes and go on. Throws if there were any. */
  static collect<T>(read: (mistakes: Mistakes) => T | undefined): T {
    const mistakes = new Mistakes();
    const result = mistakes.attempt(() => read(mistakes));
    mistakes.throwIfAny();
    return result!;
  }

  get isEmpty(): boolean {
    return this.found.size === 0;
  }

  /** The result, or undefined after noting the mistakes that were thrown. */
  attempt<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof FmdpError)) throw error;
      this.add(error);
      return undefined;
    }
  }

  /** Throws all so far once they are too many. */
  add(error: FmdpError): void {
    for (const mistake of [error, ...error.others]) {
      const isNew = !this.found.has(mistake.message) && this.found.size < MOST_MISTAKES;
      if (isNew) this.found.set(mistake.message, mistake);
    }
    if (this.found.size === MOST_MISTAKES) this.throwIfAny();
  }

  /** Throws the first, with the rest as its `others`. */
  throwIfAny(): void {
    const [first, ...others] = this.found.values();
    if (!first) return;
    for (const other of others) Object.assign(other, { others: [] });
    throw Object.assign(first, { others });
  }
}

/** The result, unless there are mistakes. Those are marked as not the model's. */
export function apart<T>(read: (mistakes: Mistakes) => T | undefined): T {
  const mistakes = new Mistakes();
  try {
    const result = mistakes.attempt(() => read(mistakes));
    mistakes.throwIfAny();
    return result!;
  } catch (error) {
    if (error instanceof ModelError) error.isApart = true;
    throw error;
  }
}
