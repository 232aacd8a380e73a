import { Model } from '../../model/model.js';
import { type Clause, type ModelParts, stepReader } from '../../model/parts.js';
import { checkStepCount } from '../../model/stages.js';
import { Mistakes } from '../../support/mistakes.js';
import { endlessError, horizonError } from './endless.js';
import { Inspection } from './inspection.js';
import { settleSuspects, withSuspects } from './suspects.js';
import { trapWarnings } from './traps.js';

export interface HorizonOption {
  /** @internal What a command replaces the model's horizon with. Faults beyond it do not count. */
  readonly horizonInUse?: number;
}

/**
 * Makes a model of parts whose names and types are right, if its numbers are right too.
 * @param mistakes Those that the reader has met, to be thrown together with any found here.
 */
export function buildModel(
  parts: ModelParts,
  warnings: readonly string[] = [],
  mistakes: Mistakes = new Mistakes(),
  options: HorizonOption = {},
): Model {
  const inspection = new Inspection(parts, mistakes);
  inspection.checkModel();
  const checked = withSuspects(parts, inspection);
  const doubts =
    inspection.suspects.size > 0
      ? settleSuspects(checked, inspection, mistakes, options.horizonInUse)
      : [];
  // Alone it is no reason to refuse the model, since planning can be given a horizon.
  const endless = !mistakes.isEmpty && endlessError(parts);
  if (endless) mistakes.add(endless);
  mistakes.throwIfAny();
  return new Model(checked, [
    ...warnings,
    ...inspection.warnings.values(),
    ...doubts,
    ...trapWarnings(parts),
  ]);
}

/** Checks a rule, which is an effect on a slot for the action, and the lookups in its choices. */
export function checkRule(
  parts: ModelParts,
  rule: Clause,
  slot: number,
  lookups: Clause,
  mistakes: Mistakes,
): void {
  const inspection = new Inspection(parts, mistakes);
  inspection.checkRule(rule, slot);
  if (mistakes.isEmpty) inspection.checkLookups(lookups, 'In the rule, ');
}

/** Checks the lookups of an event. */
export function checkEvent(parts: ModelParts, event: Clause, mistakes: Mistakes): void {
  new Inspection(parts, mistakes).checkLookups(event, 'In the event, ');
}

const retimed = new WeakMap<ModelParts, ModelParts>();

/** A model's parts with the step running to this horizon. Throws if a formula fails in a new step. */
export function withHorizon(parts: ModelParts, horizon: number | undefined): ModelParts {
  if (horizon === undefined) {
    const error = horizonError(parts);
    if (error) throw error;
  }
  const { signature } = parts;
  const reader = stepReader(parts);
  if (!reader || horizon === signature.sizes[signature.stepSlot!]) return parts;
  if (retimed.get(parts)?.horizon === horizon) return retimed.get(parts)!;
  checkStepCount(horizon!, reader.origin);
  const inputs = { stepCount: horizon, choices: signature.choices };
  retimed.set(
    parts,
    buildModel({ ...parts, horizon, signature: signature.withInputs(inputs) }).parts,
  );
  return retimed.get(parts)!;
}

/** For each distribution that puts over 1% of its probability on its target's ends from beyond them. */
export function tailWarnings(model: Model): string[] {
  const { parts } = model;
  // A flat model names no distribution, and a large one takes long to go through.
  if (parts.terminalStates) return [];
  const inspection = new Inspection(parts, new Mistakes(), true);
  inspection.checkModel();
  return [...inspection.tails.values()];
}
