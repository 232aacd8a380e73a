import { describe, expect, it } from 'vitest';
import {
  defineRule,
  evaluate,
  forecast,
  initialDistribution,
  learn,
  parseModel,
  plan,
  simulate,
  Simulator,
  transition,
} from '../../src/index.js';
import { exactSteps } from '../../src/analysis/forecast/exact.js';
import { questionOf } from '../../src/analysis/forecast/question.js';
import { fixedPolicyOf } from '../../src/policy/fixed/behaviour.js';
import { UNMETERED } from '../../src/support/meter.js';

const modelOf = (definition: object) => parseModel(JSON.stringify(definition));

/** Each of the machines breaks with chance 0.1, unless it is fixed in that step. */
const fleet = (machines: number, crew: number) =>
  modelOf({
    parameters: { machines, crew },
    variables: { 'down[m in 1..machines]': 'boolean' },
    actions: {
      repair: {
        choose: { 'fix[m in 1..machines]': 'boolean' },
        when: 'sum(m in 1..machines, fix[m]) <= crew',
        effects: { 'down[m in 1..machines]': { chance: 'fix[m] ? 0 : down[m] ? 1 : 0.1' } },
        cost: 'sum(m in 1..machines, fix[m])',
      },
    },
    initial: { 'down[m in 1..machines]': false },
    discount: 0.9,
  });

/** Half of what is put in arrives. The price of a unit changes with the step. */
const SHOP = {
  parameters: { price: [1, 2, 4], wanted: [2, 0, 1], advice: ['wait', 'put(q=2)'] },
  variables: { stock: { min: 0, max: 6 } },
  draws: { kept: { min: 0, max: 2 } },
  define: { 'above[n in 0..2]': 'stock > n' },
  actions: {
    put: {
      choose: { q: { min: 0, max: 2 } },
      when: 'q + step < 4',
      effects: { kept: { binomial: ['q', 0.5] }, stock: 'min(6, stock + kept)' },
      cost: 'price[step] * q',
    },
    wait: {},
  },
  finalReward: '(7 + step) * stock',
  initial: { stock: 0 },
  horizon: 3,
  discount: 0.5,
};
const shop = modelOf(SHOP);

/** Every way to find what a behaviour earns must give this value. */
async function expectValue(model, policy, value, horizon = model.horizon) {
  const options = { policy, steps: horizon, horizon };
  for (const engine of ['diagram', 'tree', 'table'] as const)
    expect(evaluate(model, policy, { engine, horizon }).initial!.value).toBeCloseTo(value, 9);
  const exact = forecast(model, { ...options, method: 'exact' }).steps;
  expect(exact.at(-1)!.cumulativeReward).toBeCloseTo(value, 9);
  const question = questionOf(model, options);
  const fixed = fixedPolicyOf(model, policy, horizon);
  const onGraphs = [...exactSteps(question, fixed, 'graph', UNMETERED)];
  expect(onGraphs.at(-1)!.cumulativeReward).toBeCloseTo(value, 9);

  const { mean, standardError } = await simulate(model, policy, { episodes: 2000, horizon });
  expect(Math.abs(mean - value)).toBeLessThanOrEqual(4 * standardError + 1e-9);
  const sampled = forecast(model, { ...options, method: 'sample', samples: 2000 }).steps.at(-1)!;
  const [low, high] = sampled.intervals!.cumulativeReward;
  expect(Math.abs(sampled.cumulativeReward - value)).toBeLessThanOrEqual(high - low + 1e-9);
}

/** Every way to follow the rule must be refused. */
async function expectRefusal(model, formula, message) {
  const policy = defineRule(model, formula);
  await expect(simulate(model, policy)).rejects.toThrow(message);
  for (const engine of ['diagram', 'tree', 'table'] as const)
    expect(() => evaluate(model, policy, { engine })).toThrow(message);
  for (const method of ['exact', 'sample'] as const)
    expect(() => forecast(model, { policy, steps: 3, method })).toThrow(message);
}

describe('choices, the step and a final reward', () => {
  // A unit that is put in earns 0.5 · 10 · 0.5³ at the end, and costs 1 in today's money in any step.
  const UNIT = 0.625 - 1;

  it.each([
    ['put(q=1)', 3],
    ["step == 0 ? 'put(q=2)' : wait", 2],
    ['put(q = wanted[step])', 3],
    ['step < 2 ? put(q = sum(n in 1..2, n > step)) : wait', 3],
    ['advice[step == 1]', 2],
    ['above[0] ? wait : put(q=1)', 1 + 0.5 + 0.25],
    [{ chance: { 'put(q = 1)': 0.25, 'put(q = step == 0)': 0.25, wait: 0.5 } }, 1],
    [{ switch: 'step', cases: { 0: 'put(q=2)' }, default: 'put(q=0)' }, 2],
  ])('follow the rule %j', (formula, units) =>
    expectValue(shop, defineRule(shop, formula), units * UNIT),
  );

  it('are uniform over what each step allows, at random', () =>
    expectValue(shop, 'random', (3 / 4 + 3 / 4 + 1 / 3) * UNIT));

  it('earn the planned value', async () => {
    const model = modelOf({ ...SHOP, finalReward: '24 * stock' });
    await expectValue(model, plan(model).policy, 5 * (1.5 - 1));
  });

  it('run to a horizon that replaces that of the model', () =>
    expectValue(shop, defineRule(shop, 'put(q = 1 + step)'), 3 * (0.5 * 9 * 0.25 - 1), 2));

  it('let a rule read the step of a model that does not', async () => {
    const model = fleet(2, 1);
    const rule = defineRule(model, 'repair(fix[1] = step == 1, fix[2] = step == 2)');
    await expectValue(model, rule, -0.9 - 0.81, 4);
    await expect(simulate(model, rule)).rejects.toThrow('The rule reads "step"');
    const world = new Simulator(model, { horizon: 2 });
    expect((await simulate(world, rule, { episodes: 1 })).mean).toBe(-0.9);
  });

  it('pay the final reward unless a terminal state came earlier', () => {
    const model = modelOf({
      variables: { done: 'boolean' },
      actions: { go: { effects: { done: { chance: 0.5 } } } },
      terminal: 'done',
      reward: 'done ? 1 + step : 0',
      finalReward: 'done ? 100 : 10',
      initial: { done: false },
      horizon: 2,
      discount: 1,
    });
    return expectValue(model, 'random', 0.5 * 2 + 0.25 * 100 + 0.25 * 10);
  });

  it('end where a terminal state depends on the step', () => {
    const model = modelOf({
      variables: { on: 'boolean' },
      actions: { go: { effects: { on: { chance: 0.5 } }, reward: 1 } },
      terminal: 'on && step == 2',
      initial: { on: true },
      horizon: 4,
      discount: 1,
    });
    return expectValue(model, 'random', 2 + 0.5 * 2);
  });
});

describe('a rule that cannot be followed', () => {
  it('is refused where a choice leaves its values', () =>
    expectRefusal(
      shop,
      'put(q = step == 1 ? 3 : 0)',
      /chooses q=3 in the state stock=\d at step 1/,
    ));

  it('is refused where a combination is forbidden', () =>
    expectRefusal(shop, 'put(q=2)', /chooses "?put\(q=2\)"? in the state stock=\d at step 2/));

  it('is refused where a combination is allowed in no state', () =>
    expectRefusal(fleet(2, 1), 'repair(fix[m in 1..2])', /chooses "?repair\(fix\[1\],fix\[2\]\)/));

  it.each([
    ['put', 'needs a value for q, as in put(q=0)'],
    ['put(q)', 'needs a value for q'],
    ['put(2)', 'Expected the name of a choice'],
    ['putt(q=1)', 'Did you mean "put"?'],
    ['wait(q=1)', 'Action "wait" has no choice "q"'],
    ['put(q=3)', 'outside the values of q'],
    ['put(q=1, q=1)', 'given twice'],
    ['put(q=kept)', 'reads kept'],
    ['q > 0 ? wait : put(q=1)', 'reads the choice q'],
    ['put(q=1) == put(q=1) ? wait : put(q=1)', 'can only end a rule'],
    ['put(q = wanted[stock])', 'wanted has no entry for the index 3'],
    ['advice[stock]', 'advice has no entry for the index 2'],
  ])('%s is refused when it is read', (formula, message) => {
    expect(() => defineRule(shop, formula)).toThrow(message);
  });

  it('may guard a lookup outside the call', () => {
    const rule = defineRule(shop, 'stock < 3 ? put(q = min(1, wanted[stock])) : wait');
    expect(evaluate(shop, rule).actions({ stock: 1 })).toEqual(['put(q=0)']);
  });
});

describe('events', () => {
  const policy = defineRule(shop, 'put(q=1)');

  it.each(['exact', 'sample'] as const)('read parameters, families and the step: %s', (method) => {
    const event = 'step == 2 && all(n in 0..1, above[n]) && stock == price[1]';
    const { steps } = forecast(shop, { policy, steps: 3, event, method });
    [0, 0, 0.25, 0.25].forEach((chance, at) =>
      expect(Math.abs(steps[at].event! - chance)).toBeLessThan(method === 'exact' ? 1e-12 : 0.02),
    );
  });

  it('are refused if a lookup can miss, or a choice is read', () => {
    const asking = (event) => () => forecast(shop, { policy, steps: 3, event });
    expect(asking('price[step] > 1')).toThrow('price has no entry for the index 3');
    expect(asking('q > 1')).toThrow('reads the choice q');
  });
});

describe('combinations that are too many to list', () => {
  const model = fleet(100, 10);

  it('are drawn uniformly', async () => {
    const ways = [1];
    for (let k = 1; k <= 10; k++) ways.push((ways[k - 1] * (101 - k)) / k);
    const fixed = ways.reduce((sum, n, k) => sum + n * k, 0) / ways.reduce((sum, n) => sum + n);
    const { mean, standardError } = await simulate(model, 'random', { steps: 1, episodes: 2000 });
    expect(Math.abs(mean + fixed)).toBeLessThan(4 * standardError);
    const { exact, steps } = forecast(model, { policy: 'random', steps: 1, samples: 2000 });
    expect(exact).toBe(false);
    for (const name of ['down[1]', 'down[100]']) {
      const chance = steps[1].variables[name].probability(true);
      expect(Math.abs(chance - 0.1 * (1 - fixed / 100))).toBeLessThan(0.026);
    }
  });

  it('are computed by a rule, in which a member overrides a range', async () => {
    const rule = defineRule(model, 'repair(fix[2] = false, fix[m in 1..machines] = m <= 3)');
    const taken = new Set();
    const onTransition = ({ action }) => taken.add(action);
    const { mean } = await simulate(model, rule, { steps: 2, episodes: 2, onTransition });
    expect([mean, ...taken]).toEqual([-2 - 0.9 * 2, 'repair(fix[1],fix[3])']);
  });

  it('are taken by name or as a decision, and checked', () => {
    const simulator = new Simulator(model);
    simulator.reset();
    expect(simulator.step('repair(fix[1],fix[10],fix[100])').reward).toBe(-3);
    expect(simulator.step({ action: 'repair', choices: { 'fix[7]': true } }).reward).toBe(-1);
    const eleven = Array.from({ length: 11 }, (_, at) => `fix[${at + 1}]`);
    expect(() => simulator.step(`repair(${eleven})`)).toThrow('is not allowed');
    expect(() => simulator.step('repair(fix[101])')).toThrow('Unknown action');
    expect(initialDistribution(model).probability({ 'down[1]': false })).toBe(1);
  });
});

it('draws each allowed combination of every action equally often', async () => {
  const model = modelOf({
    variables: { x: { min: 0, max: 2 } },
    actions: {
      pair: { choose: { a: { min: 0, max: 2 }, way: ['up', 'down'] }, when: 'a <= x || way == up' },
      rest: {},
    },
    initial: { x: 1 },
  });
  const counts = new Map();
  const onTransition = ({ action }) => counts.set(action, (counts.get(action) ?? 0) + 1);
  await simulate(model, 'random', { steps: 6000, episodes: 1, onTransition });
  expect(counts.has('pair(a=2,way=down)')).toBe(false);
  expect(counts.size).toBe(6);
  for (const count of counts.values()) expect(Math.abs(count - 1000)).toBeLessThan(4 * 29);
  const rule = defineRule(model, 'pair(way = x > 0 ? down : up, a = x)');
  expect(evaluate(model, rule).actions({ x: 1 })).toEqual(['pair(a=1,way=down)']);
});

it('lists a transition in a given step', () => {
  expect(transition(shop, { stock: 1 }, 'put(q=2)').probability({ stock: 2 })).toBeCloseTo(0.5, 12);
  const decision = { action: 'put', choices: { q: 2 } };
  expect(() => transition(shop, { stock: 1 }, decision, { step: 2 })).toThrow('is not allowed');
  expect(() => transition(shop, { stock: 1 }, 'wait', { step: 3 })).toThrow('run from 0 to 2');
});

describe('an agent', () => {
  it('learns among combinations, and its policy runs in the model', async () => {
    const model = modelOf({
      variables: { x: { min: 0, max: 2 } },
      actions: {
        guess: {
          choose: { q: { min: 0, max: 2 } },
          effects: { x: { uniform: [0, 2] } },
          reward: 'q == x',
        },
      },
      discount: 0.5,
    });
    const { policy } = await learn(new Simulator(model), model, { steps: 400, discount: 0.5 });
    expect(evaluate(model, policy).value({ x: 1 })).toBeCloseTo(2, 4);
  });

  it('refuses a model that changes with the step', () =>
    expect(learn(new Simulator(shop), shop)).rejects.toThrow('the same in every step'));
});
