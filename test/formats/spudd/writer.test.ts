import { expect, test } from 'vitest';
import { parseModel } from '../../../src/formats/parse-model.js';
import { modelToSpudd } from '../../../src/formats/spudd/writer.js';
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
    discount: 1,
    horizon: 7,
    epsilon: 0.01,
  });
  const copy = parseModel(modelToSpudd(model));
  expect(behaviourOf(copy)).toEqual(behaviourOf(model));
  expect(copy).toMatchObject({ discount: 1, horizon: 7, epsilon: 0.01, warnings: [] });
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

test('spells the members of a family without brackets', () => {
  const copy = throughSpudd({
    variables: { 'on[i in 1..2, j in 3..3]': 'boolean' },
    reward: 'on[1, 3] + 2 * on[2, 3]',
  });
  expect(probe(copy, { on_1_3: false, on_2_3: true }).reward).toBe(2);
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

test.each([
  [{ terminal: 'on' }, '"terminal"'],
  [{ objective: 'average' }, 'the objective "average"'],
  [{ finalReward: 'n', horizon: 2 }, '"finalReward"'],
  [{ reward: 'step', horizon: 2 }, '"step"'],
  [{ actions: { go: { choose: { a: { min: 0, max: 30_000 } } } } }, '30,001 actions'],
  [{ actions: { go: { when: 'on' } } }, 'the "when" of action "go"'],
  [{ actions: { 'say "hi"': {} } }, 'the action name'],
  [{ variables: { 'at(a)': 'boolean' } }, 'the variable name "at(a)"'],
  [{ variables: { 'a[1]': [0], a_1: [0] } }, 'the variable name "a[1]"'],
  [{ variables: { cost: 'boolean' } }, 'keyword'],
  [{ variables: { a: ['x y'] } }, 'the value "x y" of a'],
  [
    { draws: { coin: 'boolean' }, dynamics: { coin: { chance: 0.5 }, n: 'coin', on: 'coin' } },
    'the draw coin, which moves both',
  ],
])('says which part of %j it cannot express', (parts, message) => {
  expect(errorOf(() => throughSpudd(parts)).reason).toContain(message);
});
