import { type ModelParts, stepReader } from '../../model/parts.js';
import { ModelError } from '../../support/errors.js';

/** The error for a model that cannot be planned unless an option gives a horizon or a discount. */
export function endlessError(parts: ModelParts): ModelError | undefined {
  if (parts.horizon !== undefined) return undefined;
  if (parts.discount !== 1 || parts.terminal) return horizonError(parts);
  return (
    horizonError(parts) ??
    new ModelError(
      'A discount of 1 needs a horizon or terminal states, or the rewards add up without end. ' +
        'Give a horizon, or a discount below 1.',
      parts.discountOrigin ?? { file: parts.file },
    )
  );
}

/** The error, if the model has no horizon, for what has no meaning without one. */
export function horizonError(parts: ModelParts): ModelError | undefined {
  const clause = parts.finalReward ?? stepReader(parts);
  const fault = parts.finalReward
    ? '"finalReward" is paid after the last step, but the model has no horizon. Give it one'
    : 'This reads "step", which counts the steps of a horizon, but the model has none. Give it one';
  return (
    clause && new ModelError(`${fault}, or remove this.`, clause.origin ?? { file: parts.file })
  );
}
