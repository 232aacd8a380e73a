import { describe, expect, test } from 'vitest';
import {
  defineRule,
  evaluate,
  explain,
  fit,
  forecast,
  plan,
  policyRules,
} from '../../src/index.js';
import { ENGINES, FARM, FERRY, LODGER, modelOf } from '../support/undiscounted.js';

const [ferry, farm, lodger] = [FERRY, FARM, LODGER].map(modelOf);
const near = (value: number) => expect.closeTo(value, 5);

describe.each(ENGINES)('on the %s engine', (engine) => {
  test('evaluate gives the gain, and its regret', () => {
    const settler = evaluate(farm, defineRule(farm, 'settle'), { engine });
    expect(settler).toMatchObject({ objective: 'average', converged: true });
    expect(settler.initial).toMatchObject({ gain: near(1), value: near(10 - 1) });
    expect(settler.gain({ plot: 'wet' })).toEqual(near(2));
    expect(settler.regret).toMatchObject({
      max: near(1),
      initial: near(1),
      state: { plot: 'fresh' },
      value: near(1),
      optimalValue: near(2),
      optimalActions: ['dig'],
    });
    // Half of the steps dig, and half of the plots become wet.
    expect(evaluate(farm, 'random', { engine }).initial!.gain).toEqual(near((1 + 2) / 2 - 3 / 2));
  });

  test('a rule that is worth minus infinity in some states has an infinite regret there', () => {
    const onDeck = modelOf({ ...FERRY, initial: { at: 'deck' } });
    const rule = defineRule(onDeck, 'at == deck ? ride : swim');
    const found = evaluate(onDeck, rule, { engine, allStates: true });
    expect(found).toMatchObject({ minusInfinityStates: 2, initial: { value: near(-8) } });
    expect(found.regret).toMatchObject({
      max: Infinity,
      initial: near(0),
      state: { at: 'quay' },
      value: -Infinity,
      optimalValue: near(-10),
      actions: ['swim'],
    });
    expect(() => found.value({ at: 'quay' })).toThrow(
      /minus infinity: from there, the rule is not/,
    );
    expect(() => evaluate(ferry, rule, { engine })).toThrow(
      /minus infinity: from the start at=quay/,
    );
  });

  test('a saved policy with states worth minus infinity can be followed', () => {
    const { policy } = plan(ferry, { engine });
    const reversed = modelOf({ ...FERRY, variables: { at: ['port', 'reef', 'deck', 'quay'] } });
    for (const model of [ferry, reversed]) {
      expect(evaluate(model, policy, { engine })).toMatchObject({
        minusInfinityStates: 1,
        initial: { value: near(-10) },
        regret: { max: near(0) },
      });
    }
    // With a discount the reef has a value: −0.5 at each step.
    const discounted = evaluate(ferry, policy, { engine, discount: 0.5 });
    expect(discounted.value({ at: 'reef' })).toEqual(near(-1));
    expect(discounted.warnings).toEqual([expect.stringContaining('first allowed action')]);
    expect(forecast(ferry, { policy, steps: 2 }).steps[2].ended).toBe(0.25);
    expect(() => forecast(ferry, { policy, steps: 2, state: { at: 'reef' } })).toThrow(
      /minus infinity/,
    );
    const iterated = plan(ferry, { engine, method: 'policy-iteration', policy });
    expect(iterated.initial!.value).toEqual(near(-10));
  });

  test('explain gives no number for an action that risks minus infinity', () => {
    expect(explain(ferry, { at: 'quay' }, { engine }).actions).toEqual([
      {
        action: 'ride',
        value: near(-10),
        parts: { time: near(-5), view: near(0), cost: near(-5) },
        optimal: true,
      },
      { action: 'swim', value: -Infinity, parts: {}, optimal: false },
    ]);
    expect(() => explain(ferry, { at: 'reef' }, { engine })).toThrow(/worth minus infinity/);
  });

  test('explain measures from the gain, and marks an action that lowers it', () => {
    const parts = { grain: near(0), rice: near(-3), 'action reward': near(0), cost: near(-3) };
    expect(explain(farm, { plot: 'fresh' }, { engine })).toMatchObject({
      gain: near(2),
      value: near(-6),
      actions: [
        { action: 'dig', value: near(-6), gain: near(2), parts, optimal: true },
        { action: 'settle', value: -Infinity, gain: near(1), optimal: false },
      ],
    });
    const { actions } = explain(farm, { plot: 'wet' }, { engine });
    expect(actions.map(({ value }) => value)).toEqual([near(-1), near(-4)]);
  });
});

test('parts that cancel for ever are not split, and not fitted', () => {
  const { actions, warnings } = explain(lodger, { gone: false });
  expect(actions.map(({ value, parts }) => [value, parts])).toEqual([
    [0, {}],
    [-7, {}],
  ]);
  expect(warnings).toContainEqual(expect.stringContaining('not split into parts'));
  expect(() => fit(lodger, [{ state: { gone: false }, action: 'leave' }])).toThrow(/no finite sum/);
  const ending = explain(lodger, { gone: false }, { objective: 'shortest-path' });
  expect(ending.actions[0].parts).toEqual({ wage: near(2), rent: near(-2), cost: near(-7) });
});

test('fit moves a gain past another', () => {
  const found = fit(farm, [{ state: { plot: 'fresh' }, action: 'settle' }]);
  expect(found).toMatchObject({ found: true, weights: { grain: expect.closeTo(2, 3), rice: 4 } });
});

test('fit finds no weights for minus infinity, and passes over those that gain without end', () => {
  const preference = { state: { at: 'quay' }, action: 'swim' };
  expect(fit(ferry, [preference])).toMatchObject({ found: false, conflicts: [preference] });
});

test("a saved policy's objective stands in where the model has no end", () => {
  const endless = modelOf({ ...FARM, objective: undefined, discount: 1 });
  const { policy } = plan(farm);
  expect(evaluate(endless, policy)).toMatchObject({
    objective: 'average',
    initial: { gain: near(2) },
  });
  expect(() => evaluate(endless, policy, { objective: 'total' })).toThrow(/needs a horizon/);
});

test('forecast plans for the objective that is asked for', () => {
  const { steps, objective } = forecast(lodger, { steps: 1, objective: 'shortest-path' });
  expect([objective, steps[1].ended]).toEqual(['shortest-path', 1]);
  const rewards = forecast(farm, { steps: 3 }).steps.map((step) => step.cumulativeReward);
  expect(rewards).toEqual([-3, -3, 1, 1]);
});

test('rules and pictures say which states they leave out', () => {
  const { policy } = plan(ferry);
  const scope = 'only for states worth more than minus infinity.';
  expect(policyRules(policy).notes).toEqual([`The rules hold ${scope}`]);
  expect(policy.toDot()).toContain(scope);
  const onDeck = plan(modelOf({ ...FERRY, initial: { at: 'deck' } })).policy;
  expect(policyRules(onDeck).notes[0]).toContain('reachable from the start and worth more');
  expect(plan(farm).policy.toDot({ of: 'value' })).toContain('The bias');
});
