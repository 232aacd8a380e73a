/** The implementations of one seam, by name. Options, flags and help are read from it when needed. */
export class Registry<T extends { readonly name: string }> {
  private readonly entries = new Map<string, T>();

  constructor(entries: readonly T[]) {
    for (const entry of entries) this.add(entry);
  }

  /** In the order in which they were added. */
  get all(): T[] {
    return [...this.entries.values()];
  }

  get names(): string[] {
    return [...this.entries.keys()];
  }

  add(entry: T): void {
    if (this.entries.has(entry.name)) throw new Error(`"${entry.name}" is registered twice.`);
    this.entries.set(entry.name, entry);
  }

  /** The name must have been checked against `names`. */
  get(name: string): T {
    return this.entries.get(name)!;
  }
}
