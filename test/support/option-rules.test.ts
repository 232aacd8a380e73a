import { describe, expect, test } from 'vitest';
import { seedNumber } from '../../src/cli/flags/flag-values.js';
import { defineModel, forecast, plan, SDYNA, simulate, Simulator } from '../../src/index.js';

const model = defineModel({
  variables: { on: 'boolean' },
  actions: { flip: { effects: { on: '!on' } } },
  reward: 'on ? 1 : 0',
  initial: { on: false },
});

describe.each(
  Object.entries({
    Simulator: (seed) => new Simulator(model).reset(seed),
    simulate: (seed) => simulate(model, 'random', { seed, episodes: 1, steps: 1 }),
    forecast: (seed) => forecast(model, { seed, steps: 1, policy: 'random' }),
    SDYNA: (seed) => new SDYNA(model, { seed }),
    '--seed': (seed) => seedNumber(String(seed)),
  }),
)('the seed of %s', (_, use) => {
  test.each([-1, 0.5, 2 ** 53, NaN])('cannot be %d', async (seed) => {
    await expect(async () => use(seed)).rejects.toThrow(
      'a whole number from 0 to 9007199254740991',
    );
  });

  test.each([0, 2 ** 32 - 1, 1766338803000])('can be %d', async (seed) => {
    expect(await use(seed)).toBeDefined();
  });
});

describe.each(
  Object.entries({
    plan: (options) => plan(model, options),
    simulate: (options) => simulate(model, 'random', { episodes: 1, steps: 1, ...options }),
    forecast: (options) => forecast(model, { steps: 1, ...options }),
    SDYNA: (options) => new SDYNA(model, options),
  }),
)('%s', (_, use) => {
  test('refuses an unknown option, unless it is undefined', async () => {
    await expect(async () => use({ discont: 0.5 })).rejects.toThrow(/Unknown option.*discount/);
    expect(await use({ discont: undefined })).toBeDefined();
  });
});
