import { Evaluator } from '../../model/evaluator.js';
import { lastSlotOf } from '../../model/formula.js';
import { hasSuspects, type ModelParts } from '../../model/parts.js';
import type { ModelError } from '../../support/errors.js';
import { type Meter, UNMETERED } from '../../support/meter.js';
import { errorOf, faultAt } from './fault-at.js';
import { FaultFinder } from './fault-finder.js';
import { type Site, Suspects } from './sites.js';

/** Looks for faults in the state that an evaluator holds, at the sites that may have one. */
export class StateCheck {
  readonly suspects: Suspects;
  private finder?: FaultFinder;

  constructor(
    private readonly parts: ModelParts,
    private readonly evaluator: Evaluator,
    private readonly meter: Meter = UNMETERED,
  ) {
    this.suspects = new Suspects(parts);
  }

  /** Undefined for a model that is valid in every state. */
  static ifNeeded(parts: ModelParts, evaluator: Evaluator): StateCheck | undefined {
    return hasSuspects(parts) ? new StateCheck(parts, evaluator) : undefined;
  }

  /** The choices and outcomes that a site in a step reads must be in the evaluator. */
  errorAt(site: Site): ModelError | undefined {
    const { parts } = this;
    const isChosen = !site.step && lastSlotOf(site.clause.formula) > parts.signature.firstInput;
    const evaluator = isChosen ? this.withFaultyChoices(site) : this.evaluator;
    const fault = evaluator && faultAt(parts, site, evaluator);
    return fault && errorOf(fault);
  }

  refuse(sites: readonly Site[]): void {
    for (const site of sites) {
      const error = this.errorAt(site);
      if (error) throw error;
    }
  }

  /** A condition must be valid for all combinations of choices, which may be too many to list. */
  private withFaultyChoices(site: Site): Evaluator | undefined {
    const finder = (this.finder ??= new FaultFinder(this.parts, this.meter));
    const slots = finder.faultAmong(site, finder.onlyState(this.evaluator.slots));
    if (!slots) return undefined;
    const evaluator = new Evaluator(this.parts.signature);
    evaluator.load(slots);
    return evaluator;
  }
}
