import { expect, test } from 'vitest';
import { parseModel } from '../../../src/formats/parse-model.js';
import { modelToSpudd } from '../../../src/formats/spudd/writer.js';
import { plan } from '../../../src/planning/plan.js';
import { behaviourOf, errorOf, modelOf, probe } from '../probe.js';

const variables = { n: { min: 0, max: 2 }, on: 'boolean', mode: ['low', 'high'] };
const throughSpudd = (parts: object) => parseModel(modelToSpudd(modelOf({ variables, ...parts })));

test('keeps transitions, goals, costs, the start and the settings', () => {
  const model = modelOf({
    description: 'Two\nlines',
    variables,
    dynamics: { n: { chance: { 'min(n + 1, 2)': 0.3, n: 0.7 } } },
    actions: {
      wait: {},
      'turn on': { effects: { on: { chance: 'n / 4' }, mode: 'high' }, reward: 'n', cost: 5 },
    },
    reward: '2 * (n - on)',
    goals: { calm: { weight: 0.5, reward: 'mode == low' } },
    initial: { n: { chance: { 0: 0.25, 1: 0.25, 2: 0.5 } }, on: { chance: 'n / 2' }, mode: 'low' },
    discount: 0.5,
    epsilon: 0.01,
  });
  const copy = parseModel(modelToSpudd(model));
  expect(behaviourOf(copy)).toEqual(behaviourOf(model));
  expect(copy).toMatchObject({ discount: 0.5, epsilon: 0.01, warnings: [] });
});

test('sums out draws, and takes the expectation of a reward that reads the step', () => {
  const copy = throughSpudd({
    draws: { coin: 'boolean', luck: 'boolean' },
    dynamics: {
      coin: { chance: 0.5 },
      luck: { chance: 'coin ? 0.8 : 0.2' },
      n: 'coin + luck',
      on: 'next(n) == 2',
    },
    actions: { act: { reward: '10 * next(on) * coin + next(n)' } },
  });
  expect(probe(copy).next('n')).toEqual({ 0: 0.4, 1: 0.2, 2: 0.4 });
  expect(probe(copy, {}, { n: 2 }).next('on')).toEqual({ true: 1 });
  expect(probe(copy).cost()).toBe(-(10 * 0.4 + 1));
});

test('lists the combinations of choices, and tabulates distributions and lookups', () => {
  const copy = throughSpudd({
    parameters: { price: [0, 4, 7] },
    actions: {
      toss: {
        choose: { coins: [0, 1, 2], free: 'boolean' },
        when: 'coins + free <= 2 && coins > 0',
        effects: { n: { binomial: ['coins', 0.5] } },
        cost: 'free ? 0 : price[coins]',
      },
    },
  });
  expect(copy.actions).toEqual(['toss(coins=1)', 'toss(coins=2)', 'toss(coins=1,free)']);
  expect(probe(copy).next('n', 1)).toEqual({ 0: 0.25, 1: 0.5, 2: 0.25 });
  expect([0, 1, 2].map(probe(copy).cost)).toEqual([4, 7, 0]);
});

test('writes shared nodes once', () => {
  const names = Array.from({ length: 40 }, (_, at) => `b${at}`);
  const text = modelToSpudd(
    modelOf({
      variables: Object.fromEntries(names.map((name) => [name, 'boolean'])),
      reward: `(${names.join(' + ')}) % 2`,
    }),
  );
  expect(text.length).toBeLessThan(10_000);
  expect(probe(parseModel(text), { b3: true, b20: true, b39: true }).reward).toBe(1);
});

// From n = 0 the states are 0, 1 and 2, so two steps pay 1 + 2 / 2, and the last state counts 1 / 4.
test.each([
  [undefined, 2, '(0)'],
  ['n + 1', 2.75, '[+'],
  ['10 * n + step', 7.5, '[+'],
])('keeps the value of a horizon with the final reward %s', (finalReward, value, reward) => {
  const text = modelToSpudd(
    modelOf({
      variables,
      dynamics: { n: 'min(n + 1, 2)' },
      initial: { n: 0, on: false, mode: 'low' },
      ...{ reward: 'n + 1', finalReward, horizon: 2, discount: 0.5 },
    }),
  );
  expect(plan(parseModel(text)).initial!.value).toBeCloseTo(value, 12);
  expect(text).toContain(`\nreward ${reward}`);
  expect(text.includes('cost')).toBe(finalReward !== 'n + 1');
});

test('makes distinct identifiers of all names, if a file cannot hold one of them', () => {
  const model = modelOf({
    variables: {
      'at(x-1,y2)': 'boolean',
      'wear[m in 1..2]': [0, 1],
      wear__1: ['x y', 'x_y', '1st'],
      cost: 'boolean',
    },
    actions: { 'fix(1)': { effects: { 'wear[1]': 1, wear__1: "'x y'" } }, 'say "hi"': {} },
    reward: 'wear[1] + 2 * cost',
  });
  const copy = parseModel(modelToSpudd(model));
  const names = copy.variables.map(({ name }) => name);
  expect(names).toEqual(['at__x_1_y2', 'wear__1_2', 'wear__2', 'wear__1', 'cost_2']);
  expect(copy.variables[3].values).toEqual(['x_y_2', 'x_y', '_1st']);
  expect(copy.actions).toEqual(['fix__1', 'say__hi_']);
  const there = probe(copy, { wear__1_2: 1, wear__1: 'x_y', cost_2: true });
  expect([there.reward, there.next('wear__1')]).toEqual([3, { x_y_2: 1 }]);
});

test('writes every variable in every action, a tolerance, and no exponents', () => {
  const model = modelOf({ variables, reward: 'on ? -1.25e-7 : 3.5e21' });
  const text = modelToSpudd(model);
  expect(text).toContain('  n (SAMEn)\n  on (SAMEon)\n  mode (SAMEmode)\n');
  expect(text).toContain('(false (3500000000000000000000)) (true (-0.000000125))');
  expect(text).toContain('tolerance 0.00001\n');
  const clashing = modelOf({ variables: { x: 'boolean', SAME: ['x', 'y'] } });
  expect(behaviourOf(parseModel(modelToSpudd(clashing)))).toEqual(behaviourOf(clashing));
});

test.each([
  [{ terminal: 'on' }, '"terminal"'],
  [{ objective: 'average' }, 'the objective "average"'],
  [{ finalReward: 'n' }, '"finalReward" without a horizon'],
  [{ reward: 'step', horizon: 2 }, '"step"'],
  [{ actions: { go: { choose: { a: { min: 0, max: 30_000 } } } } }, '30,001 actions'],
  [{ actions: { go: { when: 'on' } } }, 'the "when" of action "go"'],
  [
    { draws: { coin: 'boolean' }, dynamics: { coin: { chance: 0.5 }, n: 'coin', on: 'coin' } },
    'the draw coin, which moves both',
  ],
])('says which part of %j it cannot express', (parts, message) => {
  expect(errorOf(() => throughSpudd(parts)).reason).toContain(message);
});
