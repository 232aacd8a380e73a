import type { Origin } from '../../support/source.js';
import { checkLimit } from '../checks.js';
import { supportOf } from './support.js';
import { isTruth, type Readable, type Term, type Terms } from './terms.js';

/** What an effect is written for, and where. */
export interface Target {
  readonly source: Readable;
  readonly term: Term;
  readonly origin: Origin;
}

/** Turns a random term that is needed more than once into a draw, so that all see one outcome. */
export class Draws {
  readonly all: Target[] = [];
  private readonly counts = new Map<string, number>();

  constructor(private readonly terms: Terms) {}

  /** @param name The draw's; it is numbered if it has been used, or is not a fluent's own. */
  share(term: Term, name: string, origin: Origin, isOwn: boolean = false): Term {
    if (!term.isRandom) return term;
    const values = isTruth(term) ? [false, true] : supportOf(term);
    // Chance itself has few outcomes, even where what is computed from it has many.
    if (!values && term.kind !== 'random') {
      return this.terms.rebuild(
        term,
        term.parts.map((part) => this.share(part, name, origin)),
      );
    }
    checkLimit('variables', values ? this.all.length + 1 : Infinity, origin);
    const count = (this.counts.get(name) ?? 0) + 1;
    if (!isOwn) this.counts.set(name, count);
    const source = {
      role: 'draw',
      index: this.all.length,
      name: isOwn ? name : `${name}#${count}`,
      values: values!,
    } as const;
    this.all.push({ source, term, origin });
    return this.terms.read(source);
  }
}
