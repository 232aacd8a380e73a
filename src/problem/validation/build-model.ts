import { Mistakes } from '../../support/mistakes.js';
import { type Clause, Model, type ModelParts } from '../../model/model.js';
import { endlessError } from './endless.js';
import { Inspection } from './inspection.js';

/**
 * Makes a model of parts whose names and types are right, if its numbers are right too.
 * @param mistakes Those that the reader has met, to be thrown together with any found here.
 */
export function buildModel(
  parts: ModelParts,
  warnings: readonly string[] = [],
  mistakes: Mistakes = new Mistakes(),
): Model {
  const inspection = new Inspection(parts, mistakes);
  inspection.checkModel();
  // Alone it is no reason to refuse the model, since planning can be given a horizon.
  const endless = !mistakes.isEmpty && endlessError(parts);
  if (endless) mistakes.add(endless);
  mistakes.throwIfAny();
  return new Model(parts, [...warnings, ...inspection.warnings.values()]);
}

/** Checks the chances of a rule, which is an effect on a slot for the action. */
export function checkRule(parts: ModelParts, rule: Clause, slot: number, mistakes: Mistakes): void {
  new Inspection(parts, mistakes).checkRule(rule, slot);
}
