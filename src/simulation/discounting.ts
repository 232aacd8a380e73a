import { OptionError } from '../support/errors.js';
import { DEFAULT_DISCOUNT } from '../model/model.js';

/** How the rewards of an episode add up to its return. */
export interface Discounting {
  readonly discount: number;
  readonly horizon?: number;
}

/** What is asked for replaces the policy's own, which replaces the model's. */
export function discountingFor(
  asked: Partial<Discounting>,
  policy?: Discounting,
  model?: Discounting,
): Discounting {
  const horizon = asked.horizon ?? policy?.horizon ?? model?.horizon;
  if (policy?.horizon && horizon! > policy.horizon) {
    throw new OptionError(`The policy was planned for ${policy.horizon} steps, not ${horizon}.`);
  }
  const discount = asked.discount ?? policy?.discount ?? model?.discount ?? DEFAULT_DISCOUNT;
  return { discount, horizon };
}
