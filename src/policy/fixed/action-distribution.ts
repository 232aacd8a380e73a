import type { Evaluator } from '../../model/evaluator.js';
import type { ModelParts } from '../../model/parts.js';
import { isAllowed } from '../../problem/conditions.js';
import type { Problem } from '../../problem/problem.js';
import { badActionError, notCoveredError } from './faults.js';
import type { ActionDistribution, DecisionRule, FixedPolicy } from './fixed-policy.js';

/**
 * The chances of the actions in an evaluator's state, which must not be terminal.
 * @param parts With the combinations listed.
 */
export function chosenDistribution(
  parts: ModelParts | Problem,
  fixedPolicy: FixedPolicy,
  rule: DecisionRule,
  evaluator: Evaluator,
): ActionDistribution {
  const { codes, distributions, amongAllowed } = rule;
  const state = evaluator.slots;
  if (fixedPolicy.covered?.at(state) === 0) throw notCoveredError(parts, fixedPolicy, state);
  const distribution = distributions[codes.at(state)];
  const { indices, probabilities } = distribution;
  const isForbidden = (action: number): boolean => !isAllowed(parts.actions[action], evaluator);
  const forbidden = indices.find(isForbidden);
  if (forbidden === undefined && indices.length > 0) return distribution;
  const kept = amongAllowed ? [...indices.keys()].filter((at) => !isForbidden(indices[at])) : [];
  if (kept.length === 0) throw badActionError(parts, fixedPolicy, rule, state, forbidden);
  const total = kept.reduce((sum, at) => sum + probabilities[at], 0);
  return {
    indices: kept.map((at) => indices[at]),
    probabilities: kept.map((at) => probabilities[at] / total),
  };
}
