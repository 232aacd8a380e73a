import { ModelError } from '../../support/errors.js';
import type { ModelParts } from '../../model/model.js';

/** The error for a model that cannot be planned unless an option gives a horizon or a discount. */
export function endlessError(parts: ModelParts): ModelError | undefined {
  if (parts.discount !== 1 || parts.horizon !== undefined || parts.terminal) return undefined;
  return new ModelError(
    'A discount of 1 needs a horizon or terminal states, or the rewards add up without end. ' +
      'Give a horizon, or a discount below 1.',
    parts.discountOrigin ?? { file: parts.file },
  );
}
