import { expect, test } from 'vitest';
import { plan, report } from '../../src/index.js';
import { problemOf } from '../../src/problem/problem.js';
import { packPolicy } from '../../src/render/report/pack-policy.js';
import { UNMETERED } from '../../src/support/meter.js';
import { Adviser } from '../../src/render/report/page/adviser.js';
import { ENGINES, FARM, FERRY, modelOf } from '../support/undiscounted.js';

const near = (value: number) => expect.closeTo(value, 5);

test.each(ENGINES)('the page knows minus infinity and gains, on the %s engine', (engine) => {
  const [ferry, farm] = [FERRY, FARM].map(modelOf).map((model) => {
    const { packed } = packPolicy(plan(model, { engine }).policy, problemOf(model), UNMETERED);
    return new Adviser(model.variables, JSON.parse(JSON.stringify(packed)));
  });
  expect(ferry.advise([0])!.actionValues).toEqual([near(-10), -Infinity]);
  expect([ferry.advise([2]), ferry.isLost([2]), ferry.isLost([0])]).toEqual([
    undefined,
    true,
    false,
  ]);
  expect(farm.advise([0])).toMatchObject({ gain: near(2), actionValues: [-Infinity, near(-6)] });
  expect(farm.advise([2])!.actionValues).toEqual([near(-1), near(-4)]);
});

test('a report without a start gives the range of gains, and forecasts from a state with a value', async () => {
  const farm = await report(modelOf({ ...FARM, initial: undefined }));
  expect(farm.html).toMatch(/<dt>Gain<\/dt>\s*<dd class="figure">1 to 2</);
  const variables = { at: ['reef', 'quay', 'deck', 'port'] };
  const ferry = await report(modelOf({ ...FERRY, variables, initial: undefined }));
  expect(ferry.html).toContain('1 state is worth minus infinity');
  expect(ferry.html).toMatch(/under the policy,\s+from at=(quay|deck)/);
});
