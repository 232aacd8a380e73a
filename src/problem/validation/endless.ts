import { discountOf } from '../../model/model.js';
import { DEFAULT_OBJECTIVE, type ObjectiveName } from '../../model/objective.js';
import { type ModelParts, stepReader } from '../../model/parts.js';
import { ModelError, OptionError } from '../../support/errors.js';

/** The error for a model that cannot be planned unless an option gives a horizon or a discount. */
export function endlessError(parts: ModelParts): ModelError | undefined {
  const { objective = DEFAULT_OBJECTIVE, horizon, terminal, file } = parts;
  if (objective !== 'total' && horizon !== undefined) return noLastStepError(objective, file);
  if (horizon !== undefined) return undefined;
  if (discountOf(parts) !== 1 || terminal || objective === 'average') return horizonError(parts);
  const fault =
    objective === 'total'
      ? 'A discount of 1 needs a horizon or terminal states, or the rewards add up without end. Give a horizon or a discount below 1'
      : 'A shortest path needs terminal states to lead to. Say which they are in "terminal"';
  return (
    horizonError(parts) ??
    new ModelError(
      `${fault}, or maximise the reward per step with the objective "average" (--objective average).`,
      parts.discountOrigin ?? { file },
    )
  );
}

/** Throws if an objective is given a discount or a horizon that it does not take. */
export function checkObjective(
  {
    objective,
    discount,
    horizon,
  }: { objective: ObjectiveName; discount: number; horizon?: number },
  file?: string,
): void {
  if (objective === 'total') return;
  if (discount !== 1) {
    throw new OptionError(
      `The objective "${objective}" takes no discount. For a discounted sum, use the objective "total".`,
    );
  }
  if (horizon !== undefined) throw noLastStepError(objective, file);
}

function noLastStepError(objective: ObjectiveName, file?: string): ModelError {
  return new ModelError(
    `The objective "${objective}" has no last step, so it takes no horizon. Remove the horizon, or use the objective "total".`,
    { file },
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
