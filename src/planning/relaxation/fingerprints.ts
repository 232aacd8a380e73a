import { type Formula, partsOf } from '../../model/formula.js';
import type { Term } from '../../problem/reward-terms.js';
import type { Meter } from '../../support/meter.js';
import type { Assignment, Structure } from './structure.js';
import type { LocalMove, Subproblem } from './subproblem.js';

/**
 * Texts for the parts of one subproblem, which leave out the names of its slots. Subproblems with
 * equal texts have the same MDP.
 */
export class Fingerprints {
  private readonly slots = new Map<number, string>();
  private readonly formulas = new Map<Formula, number>();
  private readonly frame: string;

  /** @param numbers Shortens texts. Subproblems that are to be compared share it. */
  constructor(
    private readonly structure: Structure,
    private readonly subproblem: Omit<Subproblem, 'moves'>,
    private readonly numbers: Map<string, number>,
    private readonly meter: Meter,
  ) {
    const { variables, outside, readsStep, finalTerms } = subproblem;
    const { earliest } = structure.reach;
    this.frame = [
      readsStep,
      variables.map((variable) => this.slot(variable)),
      [...outside.keys()].map((variable) => `${this.slot(variable)} ${earliest[variable].join()}`),
      finalTerms.map((term) => this.term(term)),
    ].join(';');
  }

  ofSubproblem(moves: Iterable<number>): string {
    return `${this.frame};${[...moves].join()}`;
  }

  ofMove({ effects, choices, firstStep, condition, terms, usages }: LocalMove): number {
    const { structure } = this;
    const listed = (assignments: readonly Assignment[]): string =>
      assignments.map(([slot, effect]) => `${this.slot(slot)}=${this.formula(effect)}`).join();
    return this.numberOf(
      [
        effects ? listed(structure.assignmentsOf(effects, this.subproblem.variables)) : 'ends',
        [...choices].map(([slot, indices]) => `${this.slot(slot)} in ${indices.join()}`),
        firstStep,
        this.formula(condition),
        terms.map(
          (term) =>
            `${this.term(term)} of ${effects ? listed(structure.assignmentsFor(effects, term.formula)) : ''}`,
        ),
        usages.map((usage) => `${usage.constraint} ${this.term(usage)}`),
      ].join(';'),
    );
  }

  private term({ weight, formula }: Term): string {
    return `${weight}*${this.formula(formula)}`;
  }

  /** Slots are numbered as they are met. A next value goes by the number of its variable. */
  private slot(slot: number): string {
    const { signature } = this.structure;
    const target = signature.targetOf(slot);
    if (target >= 0 && !signature.isDraw(target)) return `${this.slot(target)}'`;
    if (slot === signature.stepSlot) return 'step';
    if (!this.slots.has(slot))
      this.slots.set(slot, `${this.slots.size}:${this.numberOf(signature.codes[slot].join())}`);
    return this.slots.get(slot)!;
  }

  private formula(formula: Formula): number {
    if (!this.formulas.has(formula)) {
      const parts = partsOf(formula).map((part) => this.formula(part));
      this.formulas.set(
        formula,
        this.numberOf(`${formula.kind} ${this.detail(formula)} (${parts.join()})`),
      );
    }
    return this.formulas.get(formula)!;
  }

  private detail(formula: Formula): string {
    if ('slot' in formula) return this.slot(formula.slot);
    if ('operator' in formula) return formula.operator;
    if (formula.kind === 'constant') return String(formula.value);
    if (formula.kind === 'lookup') return [...formula.entries.keys()].join();
    return formula.kind === 'distribution' ? formula.family : '';
  }

  private numberOf(text: string): number {
    this.meter.spend(25 + text.length / 2);
    if (!this.numbers.has(text)) this.numbers.set(text, this.numbers.size);
    return this.numbers.get(text)!;
  }
}
