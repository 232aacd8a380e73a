import { type Diagram, type Diagrams, ONE } from '../graph/diagrams.js';
import type { EffectCompiler } from '../graph/effect-compiler.js';
import { type Formula, slotsOf } from '../model/formula.js';
import type { Step } from '../model/step.js';

const WIDE = 1024;

/** From a set of states to those that can follow them. */
export type Image = (states: Diagram) => Diagram;

/** Steps of sets of states. Each next value must lie right below its present one in the order. */
export class Images {
  private readonly relations = new Map<string, Diagram>();

  constructor(
    private readonly diagrams: Diagrams,
    private readonly compiler: EffectCompiler<Diagram>,
  ) {}

  /**
   * Applies the effects one by one, and forgets each slot after the last effect that reads it.
   * @param allowed The states, steps and choices with which it can be taken.
   */
  under(step: Step, allowed: Diagram): Image {
    const { diagrams } = this;
    const { signature } = this.compiler;
    const targets = [...step.effects.keys()];
    const levelOf = (target: number): number => diagrams.levels[signature.outcomeSlot(target)];
    const parts = targets
      .sort((a, b) => levelOf(b) - levelOf(a))
      .map((target) => this.relation(step, target))
      .filter(({ relation }) => relation !== ONE);
    const changed = targets.filter((target) => !signature.isDraw(target));
    const leaving = new Set(
      targets.map((t) => (signature.isDraw(t) ? signature.outcomeSlot(t) : t)),
    );
    for (let slot = signature.firstInput; slot < signature.sizes.length; slot++) leaving.add(slot);
    const steps = parts.reverse().map(({ relation, slots }) => ({
      relation,
      project: diagrams.projection(slots.filter((slot) => leaving.delete(slot))),
    }));
    steps.push({ relation: allowed, project: (f, g) => diagrams.intersection(f, g) });
    const rename = diagrams.projection(
      [...leaving],
      changed.map((target) => signature.outcomeSlot(target)),
    );
    return (states) =>
      rename(
        steps.reduceRight((set, { relation, project }) => project(set, relation), states),
        ONE,
      );
  }

  private relation(step: Step, target: number): { relation: Diagram; slots: number[] } {
    const { formula } = step.effects.get(target)!;
    const slot = this.compiler.signature.outcomeSlot(target);
    const key = `${formula.id} ${slot}`;
    if (!this.relations.has(key)) {
      this.checkRoom(formula, slot);
      this.relations.set(key, this.compiler.possible(formula, slot));
    }
    return { relation: this.relations.get(key)!, slots: [...slotsOf(formula), slot] };
  }

  /**
   * A relation has a node as wide as its target for each set of outcomes. Asking for that memory
   * beforehand ends a hopeless attempt at once.
   */
  private checkRoom(effect: Formula, slot: number): void {
    const { diagrams, compiler } = this;
    if (diagrams.sizes[slot] < WIDE) return;
    const { leaves } = diagrams.freeze(compiler.transition(effect, slot));
    const firsts = new Set(Array.from(leaves, (id) => compiler.lotteries.all[id].indices[0]));
    const bytes = Int32Array.BYTES_PER_ELEMENT * diagrams.sizes[slot] * (firsts.size - 1);
    diagrams.meter.reserve(bytes);
    diagrams.meter.reserve(-bytes);
  }
}
