import { ModelError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import type { Origin } from '../support/source.js';
import { FormulaBuilder } from './formula-builder.js';
import type { Formula } from './formula.js';
import { mapAction, mapClause, mapEffects } from './listing.js';
import type { Clause, ModelParts } from './parts.js';
import type { Signature } from './signature.js';
import { replacement } from './substitution.js';

// The step of a horizon is an input of formulas, and no part of the state.

/** A model without choices as it is in one step. It has no inputs left, and no final reward. */
export function partsAtStep(parts: ModelParts, step: number): ModelParts {
  const { signature, reward, terminal } = parts;
  const fix = fixingStep(signature, step);
  return {
    ...parts,
    signature: withoutInputs(signature),
    definitions: new Map(),
    dynamics: mapEffects(parts.dynamics, fix),
    actions: parts.actions.map((action) => mapAction(action, fix)),
    reward: reward && mapClause(reward, fix),
    goals: parts.goals.map((goal) => ({ ...goal, reward: mapClause(goal.reward, fix) })),
    terminal: terminal && mapClause(terminal, fix),
    finalReward: undefined,
  };
}

/** As a formula of the state alone: when it is paid, all steps have been taken. */
export function finalRewardOf({ signature, finalReward }: ModelParts): Clause | undefined {
  if (!finalReward || signature.stepSlot === undefined) return finalReward;
  return mapClause(finalReward, fixingStep(signature, signature.sizes[signature.stepSlot]));
}

export function fixingStep(signature: Signature, step: number): (formula: Formula) => Formula {
  const builder = new FormulaBuilder(signature);
  return replacement(builder, new Map([[signature.stepSlot!, builder.number(step)]]));
}

const plainSignatures = new WeakMap<Signature, Signature>();

function withoutInputs(signature: Signature): Signature {
  if (!plainSignatures.has(signature)) plainSignatures.set(signature, signature.withInputs({}));
  return plainSignatures.get(signature)!;
}

export function checkStepCount(horizon: number, origin?: Origin): void {
  if (horizon <= LIMITS.domainSize) return;
  throw new ModelError(
    `A model that reads "step" has a horizon of at most ${LIMITS.domainSize}.`,
    origin,
  );
}
