import { FormulaBuilder } from '../../model/formula-builder.js';
import type { Formula } from '../../model/formula.js';
import type { Clause } from '../../model/parts.js';
import type { Signature } from '../../model/signature.js';
import { LAST_CASE } from '../../problem/validation/faults.js';
import type { Origin } from '../../support/source.js';
import { checkLimit } from '../checks.js';
import { outcomesOf, type Readable, type Term } from './terms.js';

/** Turns terms that have chance only at their ends into formulas. */
export class Lowering {
  private readonly formulas: FormulaBuilder;
  private readonly known = new Map<Term, Formula>();

  /** @param choiceOf By action fluent, for those that the terms read. */
  constructor(
    private readonly signature: Signature,
    private readonly choiceOf?: ReadonlyMap<number, number>,
  ) {
    this.formulas = new FormulaBuilder(signature);
  }

  clause(term: Term, { source, offset }: Origin): Clause {
    const origin = { source, offset };
    const formula = this.formula(term);
    checkLimit('nesting', formula.depth, origin);
    return { formula, origin };
  }

  /** The number under which a model has the effect on it. */
  targetOf({ role, index }: Readable): number {
    return role === 'draw' ? this.signature.variables.length + index : index;
  }

  private formula(term: Term): Formula {
    if (!this.known.has(term)) this.known.set(term, this.lower(term));
    return this.known.get(term)!;
  }

  private lower(term: Term): Formula {
    const { formulas, signature } = this;
    const parts = term.parts.map((part) => this.formula(part));
    switch (term.kind) {
      case 'number':
        return formulas.number(term.value);
      case 'label':
        return formulas.label(term.name);
      case 'read': {
        if (term.readsAction)
          return formulas.read(signature.choiceSlot(this.choiceOf!.get(term.source.index)!));
        const target = this.targetOf(term.source);
        return formulas.read(term.source.role === 'state' ? target : signature.outcomeSlot(target));
      }
      case 'unary':
        return formulas.unary(term.operator, parts[0]);
      case 'binary':
        return formulas.binary(term.operator, parts);
      case 'if':
        return formulas.if(parts[0], parts[1], parts[2]);
      case 'last-case': {
        const { source, offset } = term.origin;
        const entries = new Map([[1, formulas.number(1)]]);
        return formulas.lookup({
          index: parts[0],
          entries,
          subject: LAST_CASE,
          origin: { source, offset },
        });
      }
      case 'random': {
        const { source, offset } = term.occurrence.origin;
        const outcomes = outcomesOf(term).map(([value, probability]) => ({
          value: this.formula(value),
          probability: this.formula(probability),
        }));
        return formulas.chance(outcomes, { source, offset });
      }
    }
  }
}
