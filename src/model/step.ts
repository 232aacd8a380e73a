import { type Formula, lastSlotOf, slotsOf } from './formula.js';
import type { Effects } from './parts.js';
import type { Signature } from './signature.js';

/** What happens in one step under one action. */
export interface Step {
  /**
   * By target: every state variable that may change or whose next value is read, and every draw
   * that is read. A target comes after those whose outcome it reads.
   */
  readonly effects: Effects;
  /** The targets whose outcome another effect reads, in the same order. */
  readonly coupled: readonly number[];
}

/** The state variables that have an effect, parents first. */
export function changedBy(signature: Signature, { effects }: Step): number[] {
  return [...effects.keys()].filter((target) => !signature.isDraw(target));
}

/** The targets whose outcome a formula reads. */
export function outcomesRead(signature: Signature, formula: Formula): number[] {
  if (lastSlotOf(formula) < signature.variables.length) return [];
  return slotsOf(formula)
    .map((slot) => signature.targetOf(slot))
    .filter((target) => target >= 0);
}

/** The targets whose outcomes decide a formula's value under an action, parents first. */
export function ancestorsOf(signature: Signature, step: Step, formula: Formula): number[] {
  const found = new Set(outcomesRead(signature, formula));
  if (found.size === 0) return [];
  for (const target of found) {
    const effect = step.effects.get(target)!.formula;
    for (const parent of outcomesRead(signature, effect)) found.add(parent);
  }
  return [...step.effects.keys()].filter((target) => found.has(target));
}
