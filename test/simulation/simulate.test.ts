import fc from 'fast-check';
import { expect, it } from 'vitest';
import { defineModel } from '../../src/formats/define-model.js';
import { plan } from '../../src/planning/plan.js';
import { simulate, type SimulationResult } from '../../src/simulation/simulate.js';
import { allowedIn } from '../properties/evaluation.js';
import { modelOf, oracleOf } from '../properties/guarantees.js';
import { sum } from '../support/combinations.js';
import { parametricModels } from '../support/generator/parametric-models.js';
import { randomModels } from '../support/generator/random-models.js';

const lamp = (changes = {}) =>
  defineModel({
    variables: { lit: 'boolean' },
    actions: { wait: {}, press: { effects: { lit: true }, cost: 0.25 } },
    reward: 'lit',
    initial: { lit: false },
    discount: 0.5,
    ...changes,
  });

/** Episode n has one step, which pays n. */
function counter() {
  let episode = 0;
  return {
    reset: async () => ({ episode: ++episode }),
    allowedActions: async () => ['count'],
    step: async () => ({ state: { episode }, reward: episode, terminated: true, truncated: false }),
  };
}

it('agrees with brute force, for planned and for random actions', async () => {
  const models = randomModels().filter(({ discount = 0.9, horizon }) => {
    return discount <= 0.9 || discount === 1 || horizon !== undefined;
  });
  const files = [
    ...fc.sample(models, { seed: 11, numRuns: 50 }),
    ...fc.sample(parametricModels(), { seed: 11, numRuns: 25 }),
  ];
  for (const file of files) {
    const oracle = oracleOf(file);
    const { states, start, rewardSize } = oracle.mdp;
    const starts = start ?? states.map((_, position) => [position, 1 / states.length]);
    const model = modelOf(file);
    const { policy } = plan(model, { allStates: true, epsilon: 1e-9 });
    const cases = [
      [policy, oracle.values()],
      ['random', oracle.valuesOf((state, left) => allowedIn(oracle, state, left))],
    ] as const;
    for (const [actor, values] of cases) {
      const expected = sum(starts.map(([position, weight]) => weight * values[position]));
      // For the steps after the cut.
      const tail = 2e-6 * rewardSize * oracle.duration;
      const excess = ({ mean, standardError }: SimulationResult) =>
        Math.abs(mean - expected) - 4.5 * standardError - tail;
      let result = await simulate(model, actor, { episodes: 200 });
      // A small sample can miss a rare outcome, and then understates its own error.
      if (excess(result) > 0) result = await simulate(model, actor, { episodes: 20_000 });
      expect(excess(result), JSON.stringify(file)).toBeLessThanOrEqual(0);
      expect(result.cutEpisodes).toBe(0);
      if (actor !== 'random') expect(result.plannedValue).toBeCloseTo(expected, 5);
    }
  }
});

it("gives Student's interval, in an asynchronous environment", async () => {
  // For 1 to 5, the standard error is √0.5; tables give t = 2.776445 for four degrees of freedom.
  const { mean, standardError, interval } = await simulate(counter(), 'random', { episodes: 5 });
  expect(mean).toBe(3);
  expect(standardError).toBeCloseTo(Math.SQRT1_2, 12);
  expect(interval[0]).toBeCloseTo(3 - 2.776445 * Math.SQRT1_2, 5);
  expect(interval[1]).toBeCloseTo(3 + 2.776445 * Math.SQRT1_2, 5);
  const single = await simulate(counter(), 'random', { episodes: 1 });
  expect(single.interval).toEqual([-Infinity, Infinity]);
});

it('takes the discount and the horizon that the policy was planned with', async () => {
  const { policy } = plan(lamp(), { discount: 1, horizon: 4 });
  expect(await simulate(lamp(), policy, { episodes: 2 })).toMatchObject({
    ...{ mean: 2.75, plannedValue: 2.75, discount: 1, steps: 4, warnings: [] },
  });
  expect(await simulate(lamp(), policy, { horizon: 1 })).toMatchObject({
    mean: 0,
    plannedValue: 0,
  });
  await expect(simulate(lamp(), policy, { horizon: 5 })).rejects.toThrow('planned for 4 steps');
});

it('says when episodes were cut short', async () => {
  const result = await simulate(lamp(), plan(lamp()).policy, { episodes: 3, steps: 2 });
  expect(result).toMatchObject({ mean: 0.25, cutEpisodes: 3 });
  expect(result.warnings).toEqual([expect.stringContaining('3 of 3 episodes were cut off')]);
});

it('repeats itself for the same seed only', async () => {
  const run = (seed: number) => simulate(lamp(), 'random', { episodes: 20, seed });
  expect(await run(5)).toEqual(await run(5));
  expect((await run(5)).mean).not.toBe((await run(6)).mean);
});

it('stops on a signal, and counts only whole episodes', async () => {
  const signal = { aborted: false };
  const cuts: number[][] = [];
  const result = await simulate(lamp(), plan(lamp()).policy, {
    steps: 3,
    signal,
    onTransition: ({ episode, step, truncated }) => {
      if (truncated) cuts.push([episode, step]);
      signal.aborted = episode === 2;
    },
  });
  expect(result).toMatchObject({ aborted: true, episodes: 1, mean: 0.5 });
  expect(cuts.join(' ')).toBe('1,3 2,2');
});

it('keeps states apart when an environment changes one in place', async () => {
  const state = { n: 0 };
  const step = () => (state.n++, { state, reward: 0, terminated: false, truncated: false });
  const seen: number[] = [];
  await simulate({ reset: () => state, step }, 'random', {
    ...{ episodes: 1, steps: 2, actions: ['tick'] },
    onTransition: ({ state, next }) => seen.push(state.n, next.n),
  });
  expect(seen).toEqual([0, 1, 1, 2]);
});

it.each([
  [
    { variables: { lit: 'boolean', fuse: 'boolean' }, initial: undefined },
    'policy has no variable fuse',
  ],
  [{ actions: { wait: {} } }, 'the model has no action press'],
  [{ actions: { wait: {}, press: { when: 'lit' } } }, 'chooses press in the state lit=false'],
])('names the difference from the model of the policy: %#', async (changes, message) => {
  await expect(simulate(lamp(changes), plan(lamp()).policy)).rejects.toThrow(message);
});

it('refuses bad options and bad environments', async () => {
  const refusal = (...args: unknown[]) => expect(simulate(...(args as [never, never]))).rejects;
  await refusal(lamp(), 'random', { episode: 3 }).toThrow('Did you mean "episodes"?');
  await refusal(lamp(), 'random', { steps: 0 }).toThrow('steps must be a whole number above 0');
  await refusal(lamp(), plan(lamp())).toThrow('Expected a policy');
  await refusal({}, 'random').toThrow('Expected a model, or an environment');
  await refusal({ ...counter(), allowedActions: undefined }, 'random').toThrow('"actions"');
  await refusal({ ...counter(), step: () => [] }, 'random').toThrow('step() must give');
  const step = () => ({ state: {}, reward: NaN });
  await refusal({ ...counter(), step }, 'random').toThrow('step 1 of episode 1, the reward is NaN');
});
