import { describe, expect, test } from 'vitest';
import { parseModel } from '../../../src/formats/parse-model.js';
import { modelOf, probe } from '../probe.js';

const variables = {
  n: { min: -2, max: 5 },
  on: 'boolean',
  mode: ['low', 'high', 'out of-order'],
  wish: ['high', 'low'],
  floor: ['1', '02', 'true'],
  色: ['赤', '青'],
  'out-of-fuel': 'boolean',
  'at(x1, y2)': 'boolean',
};
const state = { n: 3, on: true, mode: 'high', wish: 'high', floor: '02', 色: '青' };
const rewardOf = (reward: unknown, define = {}) =>
  probe(modelOf({ variables, define, reward }), { ...state, 'at(x1, y2)': true }).reward;
const nextOf = (name: string, effect: unknown, define = {}) =>
  probe(modelOf({ variables, define, dynamics: { [name]: effect } }), state).next(name);

describe('expressions', () => {
  test.each([
    ['1 + 2 * n - 4 / 8', 6.5],
    ['10 - n - 2', 5],
    ['24 / (n + 3) / 2 * 5', 10],
    ['-7 % 4 + +n', 0],
    ['2*on + n > 4', 1],
    ['!on || n == 3 && !!n', 1],
    ['n && 5', 1],
    ['on ?.5 : 1', 0.5],
    ['n < 0 ? 1 : n < 4 ? 2 : 3', 2],
    ['min(n, 7, 2) + max(n, 1) + abs(-n)', 8],
    ['floor(n / 2) + ceil(n / 2) + round(2.5)', 6],
    ['pow(n, 2) + sqrt(16) + log(exp(n))', 16],
    ['mode == wish', 1],
    ["low == mode || mode != 'out of-order'", 1],
    ['on == true', 1],
    ["floor == 02 && floor != true && '1' != floor", 1],
    ['色 == 青', 1],
    ['at(x1,y2) + 2 * at( x1 , y2 )', 3],
    ["5 + var('out-of-fuel')", 5],
    ['out-of-fuel', 0],
  ])('%s is %d', (reward, value) => expect(rewardOf(reward)).toBe(value));

  test('a chain of 50,000 terms is flat', () => {
    expect(rewardOf(Array(50_000).fill('n').join(' - '))).toBe(3 - 3 * 49_999);
  });

  test('a name that is also a label is the variable where only a variable fits', () => {
    const model = modelOf({
      variables: { wet: 'boolean', sky: ['dry', 'wet'] },
      dynamics: { sky: 'wet', wet: "sky == 'wet'" },
      reward: 'wet + 2 * (wet == true)',
    });
    const here = probe(model, { wet: true, sky: 'dry' });
    expect([here.reward, here.next('sky'), here.next('wet')]).toEqual([
      3,
      { wet: 1 },
      { false: 1 },
    ]);
  });
});

describe('switch', () => {
  const define = { goal: 'on ? low : high', size: 2 };
  test.each([
    [{ switch: 'on', cases: { true: 1, false: 2 } }, 1],
    [{ switch: 'n', cases: { '3.0': 7, '-2': 8 }, default: 0 }, 7],
    [{ switch: 'floor', cases: { 1: 1, '02': 2, true: 3 } }, 2],
    [{ switch: 'n > 2', cases: { false: 1, true: 2 } }, 2],
    [{ switch: 'on + (n > 0)', cases: { 0: 5, 1: 6, 2: 7 } }, 7],
    [{ switch: 'goal', cases: { low: 4, high: 5 } }, 4],
    [{ switch: 'size', cases: { 1: 4, 2: 5 } }, 5],
    [{ switch: { if: 'on', then: 'mode', else: 'low' }, cases: { high: 9 }, default: 0 }, 9],
  ])('%j is %d', (reward, value) => expect(rewardOf(reward, define)).toBe(value));

  test('takes a draw or a next value', () => {
    const model = modelOf({
      variables,
      draws: { coin: ['heads', 'tails'] },
      dynamics: {
        coin: { chance: { heads: 0.5, tails: 0.5 } },
        n: { switch: 'coin', cases: { heads: 1, tails: 2 } },
        on: { switch: "next(var('out-of-fuel'))", cases: { true: false, false: true } },
      },
    });
    const here = probe(model, state, { coin: 'tails', 'out-of-fuel': true });
    expect([here.next('n'), here.next('on')]).toEqual([{ 2: 1 }, { false: 1 }]);
  });
});

describe('effects', () => {
  test.each([
    ['mode', 'out of-order', { 'out of-order': 1 }],
    ['mode', 'wish', { high: 1 }],
    ['floor', 1, { 1: 1 }],
    ['floor', true, { true: 1 }],
    ['floor', { chance: { '02': 0.5, true: 0.5 } }, { '02': 0.5, true: 0.5 }],
    ['n', { chance: { 'min(n + 1, 3)': 0.25, n: 0.5, 0: '1 / 4' } }, { 0: 0.25, 3: 0.75 }],
    ['on', { chance: 'abs(n) / 10' }, { true: 0.3, false: 0.7 }],
    ['on', { chance: { if: 'on', then: 0.1, else: 0 } }, { true: 0.1, false: 0.9 }],
    ['on', { chance: { '!on': 0.2, on: 0.8 } }, { true: 0.8, false: 0.2 }],
  ])('%s takes %j', (name, effect, next) => expect(nextOf(name, effect)).toEqual(next));

  test('a definition gives labels of the place where it is used, or ends in chance', () => {
    const define = {
      move: 'on ? slip : one',
      slip: { chance: { one: 0.4, '02': 0.6 } },
      one: '1',
    };
    expect(nextOf('floor', 'move', define)).toEqual({ 1: 0.4, '02': 0.6 });
    expect(nextOf('n', 'move', define)).toEqual({ 1: 0.4, 2: 0.6 });
  });
});

test('a start is a value in any spelling, a chance, or depends on other starts', () => {
  const model = modelOf({
    variables: { a: 'boolean', b: [3, 4], c: 'boolean' },
    initial: { c: { chance: 'a ? 0.2 : 0' }, b: '3', a: 'true' },
  });
  const here = probe(model, { a: true });
  expect(['a', 'b', 'c'].map(here.start)).toEqual([
    { true: 1 },
    { 3: 1 },
    { true: 0.2, false: 0.8 },
  ]);
});

test('a goal without a weight counts once', () => {
  const goals = { a: { reward: 'n' }, b: { weight: -0.5, reward: 'on' } };
  expect(probe(modelOf({ variables, goals }), state).reward).toBe(2.5);
});

test('definitions that double at each of 100 levels are read in linear time', () => {
  const define: Record<string, string> = {};
  for (let level = 100; level > 0; level--) define[`d${level}`] = `d${level - 1} + d${level - 1}`;
  expect(rewardOf('d100', { ...define, d0: 'on' })).toBe(2 ** 100);
});

test('the names of JavaScript are ordinary names, and actions keep their order', () => {
  const model = parseModel(`{
    "variables": { "__proto__": ["constructor", "null"], "this": "boolean" },
    "actions": { "2": {}, "__proto__": {}, "1": {} },
    "reward": "(__proto__ == null) + this"
  }`);
  expect(model.actions).toEqual(['2', '__proto__', '1']);
  expect(probe(model, { ['__proto__']: 'null', this: true }).reward).toBe(2);
});
