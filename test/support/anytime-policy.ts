import type { Model } from '../../src/index.js';
import { PolicySearch } from '../../src/planning/anytime/policy-search.js';
import { approximatePolicy } from '../../src/policy/fitted/approximate-policy.js';
import { GREEDY } from '../../src/policy/fitted/fitted-policy.js';
import { withHorizon } from '../../src/problem/validation/build-model.js';
import { Budget } from '../../src/support/budget.js';

/** A policy after so many rounds of fitting, whatever time they take. */
export function anytimePolicy(model: Model, rounds = 1, lookahead = GREEDY) {
  const { discount, horizon } = model;
  const parts = withHorizon(model.parts, horizon);
  const search = new PolicySearch({ parts, discount, horizon, seed: 0, meter: new Budget({}) });
  for (let round = 0; round < rounds; round++) search.improve();
  return approximatePolicy({
    model,
    parts,
    data: { ...search.best, lookahead },
    discount,
    horizon,
  });
}
