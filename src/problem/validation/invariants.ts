import type { Evaluator } from '../../model/evaluator.js';
import type { Clause } from '../../model/parts.js';
import type { Signature } from '../../model/signature.js';
import { ModelError } from '../../support/errors.js';

/** For a state that was reached, and is loaded into the evaluator. */
export function invariantError(
  signature: Signature,
  invariants: readonly Clause[],
  evaluator: Evaluator,
): ModelError | undefined {
  const broken = invariants.find(({ formula }) => !evaluator.holds(formula));
  if (!broken) return undefined;
  return new ModelError(
    `This invariant does not hold in the state ${signature.space.describe(evaluator.slots)}, which can be ` +
      'reached. Correct the dynamics, or add a precondition.',
    broken.origin,
  );
}
