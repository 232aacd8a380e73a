import { DEFAULT_DISCOUNT, type Model } from '../model/model.js';
import { DEFAULT_OBJECTIVE, type ObjectiveName } from '../model/objective.js';
import { checkObjective } from '../problem/validation/endless.js';
import { OptionError } from '../support/errors.js';

/** How the rewards of an episode add up to its return. */
export interface Discounting {
  readonly objective: ObjectiveName;
  readonly discount: number;
  readonly horizon?: number;
}

/** What is asked for replaces the policy's own, which replaces the model's. */
export function discountingFor(
  asked: Partial<Discounting>,
  policy?: Discounting,
  model?: Model,
): Discounting {
  const objective = asked.objective ?? policy?.objective ?? model?.objective ?? DEFAULT_OBJECTIVE;
  // A policy's discount and horizon belong to its own objective.
  const planned = policy?.objective === objective ? policy : undefined;
  const horizon = asked.horizon ?? planned?.horizon ?? model?.horizon;
  if (policy?.horizon && horizon! > policy.horizon) {
    throw new OptionError(`The policy was planned for ${policy.horizon} steps, not ${horizon}.`);
  }
  const own = objective === 'total' ? (model?.parts.discount ?? DEFAULT_DISCOUNT) : 1;
  const discounting = { objective, discount: asked.discount ?? planned?.discount ?? own, horizon };
  checkObjective(discounting, model?.parts.file);
  return discounting;
}
