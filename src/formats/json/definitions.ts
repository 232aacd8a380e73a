import type { Formula } from '../../model/formula.js';
import { ModelError } from '../../support/errors.js';
import type { Mistakes } from '../../support/mistakes.js';
import type { Origin } from '../../support/source.js';
import { checkLimit, isStackOverflow, withinStack } from '../checks.js';
import type { Expectation, Reading } from './expectation.js';

/** Reads a definition where it is used, so that it can give the labels of that place. */
export class Definitions {
  private readonly readings = new Map<string, Map<Expectation, Formula>>();
  /** Those that are being read, from the outermost in. */
  private readonly open = new Map<string, Expectation>();
  private readonly faulty = new Set<string>();

  /** @param given Definitions that were read before, with their model. */
  constructor(
    private readonly readBody: (name: string, expected: Expectation) => Reading,
    private readonly mistakes: Mistakes,
    private readonly given?: ReadonlyMap<string, Formula>,
  ) {}

  get isReading(): boolean {
    return this.open.size > 0;
  }

  get innermost(): string | undefined {
    return [...this.open.keys()].at(-1);
  }

  firstReading(name: string): Reading {
    const [formula] = this.readings.get(name)?.values() ?? [];
    return formula;
  }

  read(name: string, expected: Expectation, origin: Origin): Reading {
    const known = this.given?.get(name) ?? this.readings.get(name)?.get(expected);
    if (known || this.faulty.has(name)) return known;
    const { open } = this;
    if (open.has(name)) {
      this.mistakes.add(cycleError([...open.keys()], name, origin));
      this.faulty.add(name);
      return undefined;
    }
    checkLimit('nesting', open.set(name, expected).size, origin);
    const formula = this.readBody(name, expected);
    open.delete(name);
    if (!formula) this.faulty.add(name);
    else this.readings.set(name, (this.readings.get(name) ?? new Map()).set(expected, formula));
    return formula;
  }

  /** Reads a whole formula. If a chain of definitions fills the call stack, its far half goes first. */
  fromTop(origin: Origin, read: () => Reading): Reading {
    const outer = this.open.size;
    return withinStack(origin, () => {
      for (;;) {
        try {
          return read();
        } catch (error) {
          const chain = [...this.open].slice(outer);
          if (!isStackOverflow(error) || chain.length < 2) throw error;
          const farHalf = chain.splice(chain.length >> 1);
          for (const [name] of farHalf) this.open.delete(name);
          this.fromTop(origin, () => this.read(...farHalf[0], origin));
          for (const [name] of chain) this.open.delete(name);
        }
      }
    });
  }
}

function cycleError(open: readonly string[], name: string, origin: Origin): ModelError {
  const cycle = [...open.slice(open.indexOf(name)), name];
  return new ModelError(
    `The definitions form a cycle: ${cycle.join(' uses ')}. Write one of them without that use.`,
    origin,
  );
}
