import { type Formula, readsSlot } from '../model/formula.js';
import { Model } from '../model/model.js';
import type { ModelParts } from '../model/parts.js';
import { fixingStep } from '../model/stages.js';
import { withHorizon } from './validation/build-model.js';

/** The model with its step running to this horizon, which may change the combinations it allows. */
export function underHorizon(model: Model, horizon: number | undefined): Model {
  const parts = withHorizon(model.parts, horizon);
  return parts === model.parts ? model : new Model(parts, model.warnings);
}

/** `terminal` as a formula of the state alone, in a step up to and including the horizon. */
export function terminalAt({ signature, terminal }: ModelParts, step: number): Formula | undefined {
  const { stepSlot } = signature;
  if (!terminal || stepSlot === undefined || !readsSlot(terminal.formula, stepSlot))
    return terminal?.formula;
  // A list need have no entry for the horizon itself, where no value depends on `terminal`.
  const last = terminal.formula.hasLookup ? signature.sizes[stepSlot] - 1 : Infinity;
  return fixingStep(signature, Math.min(step, last))(terminal.formula);
}
