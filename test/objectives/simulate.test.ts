import { expect, test } from 'vitest';
import { defineRule, plan, simulate } from '../../src/index.js';
import { FARM, FERRY, LODGER, modelOf } from '../support/undiscounted.js';

const [ferry, farm, lodger] = [FERRY, FARM, LODGER].map(modelOf);

test('the average is the reward per step after a warm-up, to compare with the gain', async () => {
  expect(await simulate(farm, plan(farm).policy, { episodes: 2 })).toMatchObject({
    objective: 'average',
    mean: 2,
    plannedValue: expect.closeTo(2, 9),
    steps: 2000,
    warmUpSteps: 400,
    cutEpisodes: 0,
    warnings: [],
  });
});

test('after an end, nothing is paid per step', async () => {
  const options = { objective: 'average', episodes: 2 } as const;
  expect((await simulate(lodger, defineRule(lodger, 'leave'), options)).mean).toBe(0);
});

test("an objective that is asked for replaces the policy's, with its discount and horizon", async () => {
  const { policy } = plan(farm, { objective: 'total', discount: 0.5, horizon: 3 });
  const options = { episodes: 1, objective: 'average' } as const;
  expect(await simulate(farm, policy, options)).toMatchObject({ mean: 1, discount: 1 });
  await expect(simulate(farm, 'random', { discount: 0.5 })).rejects.toThrow(/takes no discount/);
});

test('episodes that never end are told from those that need more steps', async () => {
  const options = { episodes: 200, steps: 3 };
  const staying = await simulate(lodger, plan(lodger).policy, options);
  expect(staying).toMatchObject({ cutEpisodes: 200, endlessEpisodes: 200 });
  expect(staying.warnings).toEqual([expect.stringMatching(/never end.*gone=false.*shortest-path/)]);

  const riding = await simulate(ferry, plan(ferry).policy, options);
  expect(riding.endlessEpisodes).toBeUndefined();
  expect(riding.warnings).toEqual([expect.stringContaining('were cut off')]);

  let onReef = 0;
  const mixed = await simulate(ferry, 'random', {
    ...options,
    onTransition: ({ truncated, next }) => (onReef += Number(truncated && next.at === 'reef')),
  });
  expect(mixed.endlessEpisodes).toBe(onReef);
  expect(mixed.warnings).toHaveLength(2);
});
