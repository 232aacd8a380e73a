import type { Formula } from '../model/formula.js';
import type { ActionParts } from '../model/parts.js';
import type { Signature } from '../model/signature.js';
import type { Step } from '../model/step.js';
import { ModelError } from '../support/errors.js';
import type { Origin } from '../support/source.js';
import type { Term } from './reward-terms.js';

export interface Action extends Step {
  readonly name: string;
  readonly when?: Formula;
  /** Reward minus cost, without the problem's `sharedReward`. Terms may read outcomes. */
  readonly reward: readonly Term[];
  readonly origin?: Origin;
}

/** A problem, or a model's parts. */
interface Acting {
  readonly signature: Signature;
  readonly actions: readonly (Action | ActionParts)[];
  readonly file?: string;
}

/** The error for a planned state that is not terminal and allows no action. */
export function deadEndError(
  { signature, actions, file }: Acting,
  state: ArrayLike<number>,
): ModelError {
  const [{ when, origin }] = actions;
  const step = state[signature.stepSlot ?? -1] ? ` at step ${state[signature.stepSlot!]}` : '';
  return new ModelError(
    `No action is allowed in the state ${signature.space.describe(state)}${step}. Widen an ` +
      `action's condition, add an action that waits, or make the state terminal.`,
    (when && 'formula' in when ? when.origin : origin) ?? { file },
  );
}
