// Which states a policy speaks of, in words.
import type { ObjectiveName } from '../model/objective.js';
import { QueryError } from '../support/errors.js';
import { countStates } from './members.js';
import type { PolicyData } from './policy-data.js';
import { StateList } from './state-list.js';

const REACHABLE = 'states reachable from the start';
const FINITE = 'worth more than minus infinity';

/** As in "states reachable from the start"; undefined if it covers all. */
export function scopeOf(policy: PolicyData): string | undefined {
  const { planned, lost, variables } = policy;
  if (policy.stages[0].covered) return `${REACHABLE} by that step`;
  if (!lost) return isPartial(policy) ? REACHABLE : undefined;
  const sizes = Int32Array.from(variables, ({ values }) => values.length);
  const all = sizes.reduce((count, size) => count * size, 1);
  return countStates(sizes, planned!) + countStates(sizes, lost) < all
    ? `${REACHABLE} and ${FINITE}`
    : `states ${FINITE}`;
}

/**
 * Why a state is worth minus infinity.
 * @param subject Of a fixed policy, if that is followed and not the best one.
 */
export function lostReason(objective: ObjectiveName, subject?: string): string {
  const ends = subject
    ? `${subject.toLowerCase()} is not sure to reach a terminal state`
    : 'no policy is sure to reach a terminal state';
  return objective === 'total' ? `${ends}, and the costs grow for ever` : ends;
}

export function lostStateError(
  state: string,
  objective: ObjectiveName,
  subject?: string,
): QueryError {
  return new QueryError(
    `The state ${state} is worth minus infinity: from there, ${lostReason(objective, subject)}.`,
  );
}

/** Whether some states were not planned. A sparse table may list them all. */
function isPartial({ planned, variables }: PolicyData): boolean {
  if (!(planned instanceof StateList)) return planned !== undefined;
  return planned.count < variables.reduce((count, { values }) => count * values.length, 1);
}
