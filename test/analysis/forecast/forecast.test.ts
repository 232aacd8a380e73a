import { describe, expect, it } from 'vitest';
import { exactSteps, REPRESENTATIONS } from '../../../src/analysis/forecast/exact.js';
import { forecast, type ForecastOptions } from '../../../src/analysis/forecast/forecast.js';
import { questionOf } from '../../../src/analysis/forecast/question.js';
import { defineRule } from '../../../src/formats/define-model.js';
import { type Model, plan } from '../../../src/index.js';
import { UNMETERED } from '../../../src/support/meter.js';
import { fixedPolicyOf } from '../../../src/policy/fixed/behaviour.js';
import { modelOf } from '../../properties/guarantees.js';
import { upTo } from '../../support/combinations.js';
import type { ModelFile } from '../../support/model-file.js';

/** Lit is worth 2, so pressing pays. The fuse never blows. */
const lamp = (changes: Partial<ModelFile> = {}) =>
  modelOf({
    variables: { lit: 'boolean', fuse: ['good', 'blown'] },
    actions: { wait: {}, press: { when: '!lit', effects: { lit: { chance: 0.5 } }, cost: 0.25 } },
    reward: 'lit',
    initial: { lit: false, fuse: 'good' },
    discount: 0.5,
    ...changes,
  });

/** Each part fails for good, with its own chance in each step. */
function parts(count: number, chanceOf: (part: number) => number) {
  const each = <T>(make: (part: number) => T) =>
    Object.fromEntries(upTo(count).map((part) => [`p${part}`, make(part)]));
  return modelOf({
    variables: each(() => 'boolean' as const),
    dynamics: each((part) => ({ if: `p${part}`, then: true, else: { chance: chanceOf(part) } })),
    actions: { wait: {} },
    reward: 'p0 + p1',
    initial: each(() => false),
  });
}

describe('large models', () => {
  it('are exact where the graphs stay small', () => {
    const model = parts(24, () => 0.5);
    const { exact, steps } = forecast(model, { steps: 2, policy: 'random', event: 'p0 && p23' });
    expect(exact).toBe(true);
    expect(steps[2].variables.p11.probability(true)).toBeCloseTo(0.75, 12);
    expect(steps[2].event).toBeCloseTo(0.75 ** 2, 12);
    expect(steps[2].cumulativeReward).toBeCloseTo(0.9 * 1 + 0.81 * 1.5, 12);
    expect(steps[2].intervals).toBeUndefined();
  });

  it('are otherwise sampled, with intervals around the truth', () => {
    const model = parts(30, (part) => 0.1 + Math.sqrt(part) / 10);
    const result = forecast(model, { steps: 2, policy: 'random', event: 'p0', samples: 4000 });
    expect(result).toMatchObject({ exact: false, samples: 4000, seed: 0 });
    const { variables, event, reward } = result.steps[2].intervals!;
    for (const [[low, high], truth] of [
      [variables.p1.true, 0.36],
      [event!, 0.19],
      [reward, 0.55],
    ] as const) {
      expect([low < truth, truth < high, high - low < 0.05]).toEqual([true, true, true]);
    }
  });

  it('are never called exact when the chances of states underflow', () => {
    const names = upTo(1100).map((coin) => `c${coin}`);
    const model = modelOf({
      variables: Object.fromEntries(names.map((name) => [name, 'boolean'])),
      actions: { wait: {} },
      initial: Object.fromEntries(names.map((name) => [name, { chance: 0.5 }])),
    });
    const options = { steps: 1, policy: 'random', samples: 5 } as const;
    expect(forecast(model, options).exact).toBe(false);
    expect(() => forecast(model, { ...options, method: 'exact' })).toThrow('floating point');
  });
});

describe('sampling', () => {
  const sample = (seed: number, samples = 100) =>
    forecast(lamp(), { steps: 2, method: 'sample', samples, seed }).steps;

  it('repeats with the seed', () => {
    expect(JSON.stringify(sample(1))).toBe(JSON.stringify(sample(1)));
    expect(JSON.stringify(sample(1))).not.toBe(JSON.stringify(sample(2)));
  });

  it("gives Wilson's interval for what never or always happened", () => {
    const { good, blown } = sample(0, 10)[2].intervals!.variables.fuse;
    expect(blown).toEqual([0, expect.closeTo(0.2775, 4)]);
    expect(good).toEqual([expect.closeTo(0.7225, 4), 1]);
  });
});

it('plans for a start that the initial state never leads to', () => {
  const { steps } = forecast(lamp(), { steps: 2, state: { lit: false, fuse: 'blown' } });
  expect(steps.map(({ variables }) => variables.lit.probability(true))).toEqual([0, 0.5, 0.75]);
  expect(steps.map(({ reward }) => reward)).toEqual([-0.25, 0.375, 0.6875]);
});

it('takes a discount of 1 without a horizon, since the steps are finite', () => {
  const state = { lit: true, fuse: 'good' };
  const { steps } = forecast(lamp(), { steps: 3, policy: 'random', state, discount: 1 });
  expect(steps[3].cumulativeReward).toBe(4);
});

it.each(['auto', 'sample'] as const)('stops at a signal with the result so far: %s', (method) => {
  let polls = 0;
  const signal = {
    get aborted() {
      return ++polls > 5;
    },
  };
  const result = forecast(lamp(), { steps: 100, policy: 'random', method, signal });
  expect(result.stoppedBy).toBe('interrupted');
  expect(result.samples ?? result.steps.length).toBeGreaterThan(0);
  expect(result.samples ?? result.steps.length).toBeLessThanOrEqual(5);
});

describe.each([...REPRESENTATIONS, 'sample'] as const)('a bad choice, found by %s', (way) => {
  const run = (model: Model, options: ForecastOptions) => () =>
    way === 'sample'
      ? forecast(model, { ...options, method: way })
      : [
          ...exactSteps(
            questionOf(model, options),
            fixedPolicyOf(model, options.policy!),
            way,
            UNMETERED,
          ),
        ];

  it('names the state and the action that is not allowed', () => {
    const model = lamp();
    expect(run(model, { steps: 1, policy: defineRule(model, 'press') })).toThrow(
      'The rule chooses press in the state lit=true,fuse=good, which allows wait.',
    );
  });

  it('does not count where the forecast never gets', () => {
    const model = lamp();
    const policy = defineRule(model, 'fuse == blown || !lit ? press : wait');
    expect(run(model, { steps: 5, policy })).not.toThrow();
  });

  it('names a state that was not planned', () => {
    const { policy } = plan(lamp());
    expect(run(lamp(), { steps: 1, policy, state: { lit: true, fuse: 'blown' } })).toThrow(
      /lit=true,fuse=blown, which was not planned.*--all-states/,
    );
  });

  it('names a state that the policy takes for terminal', () => {
    const { policy } = plan(lamp({ terminal: 'lit', reward: '9 * lit' }));
    expect(run(lamp(), { steps: 1, policy })).toThrow('no action in the state lit=true');
  });

  it('names a state that allows nothing', () => {
    const model = lamp({ actions: { press: { when: '!lit', effects: { lit: true } } } });
    expect(run(model, { steps: 1, policy: 'random' })).toThrow(
      'No action is allowed in the state lit=true',
    );
  });
});

it.each([
  [{ steps: undefined }, 'Say how far'],
  [{ steps: 0 }, 'steps must be a whole number above 0'],
  [{ steps: 1e9 }, 'allows 1000000 steps'],
  [{ horizon: 2 }, 'horizon of 2 steps'],
  [{ policy: plan(lamp(), { horizon: 4 }).policy, horizon: 5 }, 'planned for 4 steps'],
  [{ policy: 'best' }, 'policy must be'],
  [{ sample: 5 }, 'Did you mean "samples"?'],
  [{ seed: -1 }, 'seed must be'],
  [{ state: { lit: true } }, 'no value for fuse'],
  [{ event: 'next(lit)' }, 'next'],
])('refuses bad options: %#', (options, message) => {
  expect(() => forecast(lamp(), { steps: 3, ...options } as never)).toThrow(message);
});
