import { type Diagram, Diagrams, ONE, ZERO } from '../../graph/diagrams.js';
import { EffectCompiler } from '../../graph/effect-compiler.js';
import type { FlatGraph } from '../../graph/flat-graph.js';
import { sift } from '../../graph/sifting.js';
import type { Meter } from '../../support/meter.js';
import { slotsOf } from '../../model/formula.js';
import { withOutcomes } from '../../problem/variable-order.js';
import { type Action, deadEndError, type Problem } from '../../problem/problem.js';

const COLLECT_ABOVE_CELLS = 1 << 22;

/** Finds reachable states and dead ends on sets of states, without listing any. */
export class SymbolicSearch {
  private readonly diagrams: Diagrams;
  private readonly compiler: EffectCompiler<Diagram>;
  private readonly relations = new Map<string, Diagram>();
  private readonly images: ((states: Diagram) => Diagram)[] = [];
  private reached?: Diagram;
  private turn = 0;

  /** @param found States that are known to be reachable, the start among them. */
  constructor(
    private readonly problem: Problem,
    readonly order: readonly number[],
    private readonly meter: Meter,
    private readonly found?: FlatGraph,
  ) {
    this.diagrams = new Diagrams(problem.signature.sizes, withOutcomes(problem, order), meter);
    this.compiler = new EffectCompiler(this.diagrams, problem.signature);
  }

  /** After the meter has stopped it, it can be called again and goes on. */
  reachable(): FlatGraph {
    const { diagrams, problem, images } = this;
    diagrams.recover();
    if (this.reached === undefined) {
      for (const action of problem.actions.slice(images.length))
        images.push(this.imageUnder(action));
      this.reached = this.found
        ? diagrams.thaw(this.found)
        : [...problem.start!].reduceRight(
            (states, [variable, effect]) =>
              diagrams.intersection(states, this.compiler.possible(effect, variable)),
            ONE,
          );
      diagrams.pin();
    }
    let collectAt = diagrams.cellsInUse + COLLECT_ABOVE_CELLS;
    // Each action starts from what the one before it added, which takes far fewer rounds.
    for (let idle = 0; idle < images.length && this.reached !== ONE; this.turn++) {
      const more: Diagram = diagrams.union(
        this.reached,
        images[this.turn % images.length](this.reached),
      );
      idle = more === this.reached ? idle + 1 : 0;
      this.reached = more;
      if (diagrams.cellsInUse < collectAt) continue;
      [this.reached] = diagrams.collect([more]);
      collectAt = 2 * diagrams.cellsInUse + COLLECT_ABOVE_CELLS;
    }
    return diagrams.freeze(this.reached);
  }

  /** A search that goes on from here under a much better order, if sifting finds one. */
  reordered(work: number): SymbolicSearch {
    if (this.reached === undefined) return this;
    this.diagrams.recover();
    const found = this.diagrams.freeze(this.reached);
    const { order, before, after } = sift(this.diagrams, found, this.order, work);
    return after > before / 2 ? this : new SymbolicSearch(this.problem, order, this.meter, found);
  }

  /** Throws if one of the states, or any if none are given, is not terminal and allows no action. */
  refuseDeadEnds(states?: FlatGraph): void {
    const { diagrams, problem } = this;
    let stuck = states ? diagrams.thaw(states) : ONE;
    if (problem.terminal) stuck = diagrams.without(stuck, this.compiler.truth(problem.terminal));
    for (const action of problem.actions) stuck = diagrams.without(stuck, this.allowing(action));
    if (stuck !== ZERO)
      throw deadEndError(
        problem,
        diagrams.find(stuck, (value) => value === 1)!,
      );
  }

  private allowing({ when }: Action): Diagram {
    const { terminal } = this.problem;
    const allowed = when ? this.compiler.truth(when) : ONE;
    return terminal ? this.diagrams.without(allowed, this.compiler.truth(terminal)) : allowed;
  }

  /** Applies the effects one by one, and forgets each slot after the last effect that reads it. */
  private imageUnder(action: Action): (states: Diagram) => Diagram {
    const { diagrams } = this;
    const { signature } = this.problem;
    const targets = [...action.effects.keys()];
    const levelOf = (target: number): number => diagrams.levels[signature.outcomeSlot(target)];
    const parts = targets
      .sort((a, b) => levelOf(b) - levelOf(a))
      .map((target) => this.relation(action, target))
      .filter(({ relation }) => relation !== ONE);
    const changed = targets.filter((target) => !signature.isDraw(target));
    const leaving = new Set(
      targets.map((t) => (signature.isDraw(t) ? signature.outcomeSlot(t) : t)),
    );
    if (signature.stepSlot !== undefined) leaving.add(signature.stepSlot);
    const steps = parts.reverse().map(({ relation, slots }) => ({
      relation,
      project: diagrams.projection(slots.filter((slot) => leaving.delete(slot))),
    }));
    steps.push({ relation: this.allowing(action), project: (f, g) => diagrams.intersection(f, g) });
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

  private relation(action: Action, target: number): { relation: Diagram; slots: number[] } {
    const { formula } = action.effects.get(target)!;
    const slot = this.problem.signature.outcomeSlot(target);
    const key = `${formula.id} ${slot}`;
    if (!this.relations.has(key)) this.relations.set(key, this.compiler.possible(formula, slot));
    return { relation: this.relations.get(key)!, slots: [...slotsOf(formula), slot] };
  }
}
