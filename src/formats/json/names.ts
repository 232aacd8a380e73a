import { ModelError } from '../../support/errors.js';
import type { Signature } from '../../model/signature.js';
import type { Origin } from '../../support/source.js';
import { nearestName, suggest } from '../../support/suggestion.js';
import { quote } from '../checks.js';
import type { Entry, JsonNode } from './document.js';

/** The names that a model declares: its variables, draws and definitions, and their labels. */
export class Names {
  readonly definitions: ReadonlyMap<string, JsonNode>;
  readonly labels: ReadonlySet<string>;
  private readonly targets: ReadonlyMap<string, number>;
  private readonly calls = new Map<string, string>();

  /** @param unread Names and labels whose declaration has a mistake. Their uses are passed over. */
  constructor(
    readonly signature: Signature,
    definitions: readonly Entry[],
    readonly unread: ReadonlySet<string> = new Set(),
  ) {
    this.targets = new Map(signature.targets.map(({ name }, target) => [name, target]));
    this.definitions = new Map(definitions.map(({ key, node }) => [key, node]));
    this.labels = new Set(signature.labels);
    for (const name of [...this.labels, ...this.declared()]) {
      if (!name.includes('(') || !name.endsWith(')')) continue;
      const spelling = name.replace(/\s/g, '');
      if (spelling === name || !this.calls.has(spelling)) this.calls.set(spelling, name);
      this.calls.set(spelling.slice(0, spelling.indexOf('(') + 1), name);
    }
  }

  /** Finds `at(x1, y2)` from `at(x1,y2)`, and from `at(` any name that begins so. */
  readonly callNamed = (call: string): string | undefined => this.calls.get(call);

  declared(): string[] {
    return [...this.targets.keys(), ...this.definitions.keys()];
  }

  isDeclared(name: string): boolean {
    return this.targets.has(name) || this.definitions.has(name);
  }

  /** The slot that the name of a variable or a draw reads. */
  slotOf(name: string): number | undefined {
    const target = this.targets.get(name);
    if (target === undefined) return undefined;
    return this.signature.isDraw(target) ? this.signature.outcomeSlot(target) : target;
  }

  /** The variable or draw of this name. */
  target(name: string, origin: Origin): number {
    const target = this.targets.get(name);
    if (target !== undefined) return target;
    throw new ModelError(
      this.definitions.has(name)
        ? `${quote(name)} is a definition, but a variable is needed here.`
        : `Unknown variable ${quote(name)}. ${suggest(name, [...this.targets.keys()])}`,
      origin,
    );
  }

  /** The variable or draw that an unknown name is most likely a slip for. */
  nearestTarget(name: string): number | undefined {
    const nearest = nearestName(name, [...this.targets.keys()]);
    return nearest === undefined ? undefined : this.targets.get(nearest);
  }

  /** The slot of `next(name)`. */
  nextSlot(name: string, origin: Origin): number {
    const target = this.target(name, origin);
    if (!this.signature.isDraw(target)) return this.signature.outcomeSlot(target);
    throw new ModelError(
      `${quote(name)} is a draw, which has no next value. Write it without next().`,
      origin,
    );
  }
}
