import type { Evaluator } from '../model/evaluator.js';
import type { ModelParts } from '../model/model.js';
import type { Choice, Conduct, Mix } from '../policy/fixed/fixed-policy.js';
import { badChoice, notCovered } from './faults.js';

/** The chances of the actions in an evaluator's state, which must not be terminal. */
export function chosenMix(
  parts: ModelParts,
  conduct: Conduct,
  { codes, mixes, amongAllowed }: Choice,
  evaluator: Evaluator,
): Mix {
  const state = evaluator.slots;
  if (conduct.covered?.at(state) === 0) throw notCovered(parts, conduct, state);
  const mix = mixes[codes.at(state)];
  const { indices, probabilities } = mix;
  const isForbidden = (action: number): boolean => {
    const { when } = parts.actions[action];
    return when !== undefined && !evaluator.holds(when.formula);
  };
  const forbidden = indices.find(isForbidden);
  if (forbidden === undefined && indices.length > 0) return mix;
  const kept = amongAllowed ? [...indices.keys()].filter((at) => !isForbidden(indices[at])) : [];
  if (kept.length === 0) throw badChoice(parts, conduct, state, forbidden);
  const total = kept.reduce((sum, at) => sum + probabilities[at], 0);
  return {
    indices: kept.map((at) => indices[at]),
    probabilities: kept.map((at) => probabilities[at] / total),
  };
}
