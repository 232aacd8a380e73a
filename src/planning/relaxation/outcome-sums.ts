import { Evaluator } from '../../model/evaluator.js';
import { type Formula, partsOf } from '../../model/formula.js';
import { outcomesRead } from '../../model/step.js';
import type { Meter } from '../../support/meter.js';
import type { Assignment, Structure } from './structure.js';

/** Keeps a number for each list of numbers. */
export class Trie {
  value?: number;
  private children?: Map<number, Trie>;

  child(key: number): Trie {
    let child = (this.children ??= new Map<number, Trie>()).get(key);
    if (!child) this.children.set(key, (child = new Trie()));
    return child;
  }
}

/** Exact sums over the outcomes of a step. */
export class OutcomeSums {
  readonly evaluator: Evaluator;

  constructor(
    private readonly structure: Structure,
    private readonly meter: Meter,
  ) {
    this.evaluator = new Evaluator(structure.signature);
  }

  value(formula: Formula): number {
    this.meter.spend(Math.min(formula.cost, 1000) / 3);
    return this.evaluator.value(formula);
  }

  /** Fills some slots in each way that can happen. */
  forEachCase(assignments: readonly Assignment[], visit: (chance: number) => void): void {
    const { evaluator, meter } = this;
    const descend = (depth: number, chance: number): void => {
      if (depth === assignments.length) return visit(chance);
      const [slot, effect] = assignments[depth];
      const { indices, probabilities } = evaluator.lottery(effect, slot);
      meter.spend(Math.min(effect.cost, 1000) / 3 + (indices.length > 1 ? 20 + indices.length : 1));
      for (let at = 0; at < indices.length; at++) {
        evaluator.set(slot, indices[at]);
        descend(depth + 1, chance * probabilities[at]);
      }
    };
    descend(0, 1);
  }

  /**
   * Remembers a sum over the outcomes of some formulas, by the values of their largest parts that
   * read no outcome. So `min(stock + q, demand)` is summed once for each value of `stock + q`.
   */
  remembered(formulas: readonly Formula[], compute: () => number): () => number {
    const known = this.knownParts(formulas);
    const root = new Trie();
    return () => {
      let node = root;
      for (const part of known) node = node.child(this.value(part));
      this.meter.spend(known.length);
      return (node.value ??= compute());
    };
  }

  private knownParts(formulas: readonly Formula[]): Formula[] {
    const { signature, builder } = this.structure;
    const certain = new Map<Formula, boolean>();
    const isKnown = (part: Formula): boolean => {
      if (part.kind === 'chance' || part.kind === 'distribution') return false;
      if (!certain.has(part))
        certain.set(
          part,
          outcomesRead(signature, part).length === 0 && partsOf(part).every(isKnown),
        );
      return certain.get(part)!;
    };
    const all = new Set(formulas);
    for (const part of all) {
      if (isKnown(part)) continue;
      let inner = partsOf(part);
      if (part.kind === 'switch') all.add(builder.read(part.slot));
      // Operands fold from the left, so the leading ones count only by their result.
      const head = inner.findIndex((operand) => !isKnown(operand));
      if (part.kind === 'binary' && head > 1)
        inner = [builder.binary(part.operator, inner.slice(0, head)), ...inner.slice(head)];
      for (const operand of inner) all.add(operand);
    }
    this.meter.spend(20 * certain.size);
    return [...all].filter((part) => part.kind !== 'constant' && isKnown(part));
  }
}
