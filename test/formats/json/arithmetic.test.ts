import { expect, test } from 'vitest';
import { ENGINES } from '../../../src/engines/registry.js';
import { plan } from '../../../src/planning/plan.js';
import { modelOf } from '../probe.js';

test.each([
  ['(z > 0) * (10 / z)', [0, 10, 5]],
  ['log(z) * z < 1 ? 100 : 0', [100, 100, 0]],
  ['1 + 0 * sqrt(z - 1)', [1, 1, 1]],
  ['1 + 1 / 0 * (z > 2)', [1, 1, 1]],
])('zero times anything is zero in %s', (reward, values) => {
  const model = modelOf({ variables: { z: [0, 1, 2] }, reward, horizon: 1, discount: 1 });
  expect(model.warnings).toEqual([]);
  for (const engine of ENGINES.names) {
    const { policy } = plan(model, { engine });
    expect([0, 1, 2].map((z) => policy.value({ z }))).toEqual(values);
  }
});
