import { type Diagram, ZERO } from '../../graph/diagrams.js';
import type { FlatGraph } from '../../graph/flat-graph.js';
import { startEffects } from '../../model/dependencies.js';
import { Evaluator } from '../../model/evaluator.js';
import type { ModelParts } from '../../model/parts.js';
import type { ModelError } from '../../support/errors.js';
import type { Meter } from '../../support/meter.js';
import { type Image, Images } from '../images.js';
import { errorOf, faultAt } from './fault-at.js';
import { FaultFinder } from './fault-finder.js';
import type { Frontier } from './forward-search.js';
import { invariantError } from './invariants.js';
import { type Site, Suspects } from './sites.js';

/** Keeps the states as a diagram, with the choices among its variables, so that nothing is listed. */
export class SymbolicFrontier implements Frontier {
  readonly finder: FaultFinder;
  private readonly suspects: Suspects;
  private images?: readonly Image[];
  private present?: Diagram;
  private all?: Diagram;
  private hasFailed = false;

  /** @param order Of the state variables. */
  constructor(
    private readonly parts: ModelParts,
    private readonly meter: Meter,
    order?: readonly number[],
  ) {
    this.finder = new FaultFinder(parts, meter, order);
    this.suspects = new Suspects(parts);
  }

  faultsOnArrival(isEnd: boolean): ModelError[] {
    const sites = isEnd ? this.suspects.atEnd : [];
    return [...this.brokenInvariants(this.states), ...this.errorsAt(sites, this.states)];
  }

  faultsOnLeaving(step: number): ModelError[] {
    const errors = this.errorsAt(this.suspects.ofSteps(this.meter), this.statesAt(step));
    this.hasFailed ||= errors.length > 0;
    return errors;
  }

  /** In any step of the horizon, and at its end. Invariants are left out. */
  faultsIn(states: Diagram): ModelError[] {
    return this.errorsAt([...this.suspects.ofSteps(this.meter), ...this.suspects.atEnd], states);
  }

  brokenInvariants(states: Diagram): ModelError[] {
    const { signature, invariants = [] } = this.parts;
    const { diagrams, compiler } = this.finder;
    for (const { formula } of invariants) {
      const slots = diagrams.find(diagrams.without(states, compiler.truth(formula)), Boolean);
      if (slots) return [invariantError(signature, invariants, this.evaluatorAt(slots))!];
    }
    return [];
  }

  advance(step: number, isTimed: boolean): boolean {
    if (this.hasFailed) return false;
    const { diagrams } = this.finder;
    const states = this.statesAt(step);
    const next = (this.images ??= this.allImages()).reduce(
      (union, image) => diagrams.union(union, image(states)),
      ZERO,
    );
    const before = isTimed ? ZERO : this.all!;
    this.present = diagrams.without(next, before);
    this.all = diagrams.union(before, next);
    return this.present !== ZERO;
  }

  reached(): FlatGraph {
    return this.finder.diagrams.freeze(this.all ?? this.states);
  }

  private get states(): Diagram {
    return (this.present ??= this.all = this.finder.atStart(startEffects(this.parts)!));
  }

  private statesAt(step: number): Diagram {
    return this.finder.atStep(this.states, step);
  }

  private errorsAt(sites: Iterable<Site>, states: Diagram): ModelError[] {
    const errors: ModelError[] = [];
    const failed = new Set<object | undefined>();
    for (const site of sites) {
      // An outcome that is not valid must not make a fault of what reads it.
      if (failed.has(site.clause) || (site.step?.coupled.length && failed.has(site.action)))
        continue;
      const slots = this.finder.faultAmong(site, states);
      if (!slots) continue;
      errors.push(errorOf(faultAt(this.parts, site, this.evaluatorAt(slots))!));
      failed.add(site.clause).add(site.action);
    }
    return errors;
  }

  private allImages(): Image[] {
    const { finder, parts } = this;
    const images = new Images(finder.diagrams, finder.compiler);
    return parts.actions.map((action) =>
      images.under(this.suspects.under(action).step, finder.allowing(action)),
    );
  }

  private evaluatorAt(slots: Int32Array): Evaluator {
    const evaluator = new Evaluator(this.parts.signature);
    evaluator.load(slots);
    return evaluator;
  }
}
