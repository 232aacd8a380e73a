import { describe, expect, test } from 'vitest';
import { parseModel } from '../../../src/formats/parse-model.js';
import { plan } from '../../../src/planning/plan.js';
import { modelOf, probe } from '../probe.js';

const parameters = {
  n: 3,
  on: true,
  rule: 'fifo',
  list: [10, 20, 30, 40],
  short: [1, 2],
  none: [],
  sites: ['north', 'south'],
  rent: { north: 1, south: 2 },
  byNumber: { 0: 5, 1: 6, 2: 7, 3: 8 },
  items: [
    { weight: 1, worth: 2 },
    { weight: 3, worth: 4 },
  ],
  map: ['S.', '.G'],
  matrix: [
    [0.5, 0.5, 0, 0],
    [0, 0.25, 0.75, 0],
    [0, 0, 0.5, 0.5],
    [0, 0, 0, 1],
  ],
};
const x = { min: 0, max: 3 };
const base = { parameters, variables: { x }, initial: { x: 1 }, horizon: 1, discount: 1 };
const startOf = (parts: object, options = {}) =>
  plan(modelOf({ ...base, ...parts }), options).initial!;

describe('formulas', () => {
  const define = { cell: 'map[0][x % 2]', total: 'sum(j in 1..1000, j)', 'copy[i in 1..2]': 'x' };

  test.each([
    ['list[x]', 20],
    ['byNumber[x]', 6],
    ['rent[south] + 10 * rent[sites[0]]', 12],
    ['x < 2 ? short[x] : 0', 2],
    ['x < 2 && short[x] > 1', 1],
    ["map[x > 0][1] == 'G'", 1],
    ['map[0, 0] == S', 1],
    ["cell == '.'", 1],
    ["cell == 'H'", 0],
    [{ switch: 'cell', cases: { H: 1, S: 2, '.': 3 } }, 3],
    [{ switch: 'copy[2]', cases: { 1: 4, 9: 5 }, default: 6 }, 4],
    ['rule == fifo', 1],
    ["rule == 'lifo' ? 5 : 6", 6],
    [{ switch: 'rule', cases: { lifo: 5 }, default: 6 }, 6],
    ['sum(i in 1..n, j in i..n, i * j)', 25],
    ['sum(s in sites, rent[s]) + sum(s in rent, rent[s])', 6],
    ['sum(item in items, item[weight] * item[worth])', 14],
    ['prod(i in 1..n, i + x)', 24],
    ['min(i in 0..3, list[i] - x) + max(i in -1..1, i)', 10],
    ['any(i in 1..n, x == i) + 2 * all(i in 1..n, x == i)', 1],
    ['sum(i in 3..1, 7) + 2 * prod(i in none, 7) + 4 * all(i in none, 0)', 6],
    ['sum(x in 2..3, x) + x', 6],
    ['sum(i in 0..3, i < 2 ? short[i] : 0)', 3],
    ['sum(i in 1..1000, total)', 1000 * 500500],
  ])('%j is %d', (reward, value) => {
    expect(probe(modelOf({ ...base, define, reward }), { x: 1 }).reward).toBe(value);
  });

  test('a character that the map lacks gets a warning', () => {
    const { warnings } = modelOf({ ...base, reward: "map[0][x % 2] == 'g'" });
    expect(warnings).toEqual([expect.stringMatching(/column \d+: No map has the character "g"/)]);
  });
});

describe('parameters', () => {
  test('decide sizes and settings, and can be replaced', () => {
    const text = JSON.stringify({
      parameters: { size: 2, interest: 0.25, weight: [3], rule: 'plain' },
      variables: { x: { min: '-size', max: 'size' } },
      actions: { act: {} },
      goals: { only: { reward: "rule == 'plain' ? x : -x", weight: 'weight[0]' } },
      initial: { x: 'size' },
      discount: '1 / (1 + interest)',
      horizon: 'size + 1',
      epsilon: '1e-9',
    });
    expect(plan(parseModel(text)).initial!.value).toBeCloseTo(6 * (1 + 0.8 + 0.64), 9);
    const other = { size: 1, interest: 1, weight: [2], rule: 'turned' };
    expect(plan(parseModel(text, { parameters: other })).initial!.value).toBeCloseTo(-3, 9);
  });

  test('may be numbers in quotes, or the digits of a map', () => {
    const text = JSON.stringify({
      ...base,
      parameters: { top: '1', fee: 0, odds: ['0.25', '0.75'], heights: '47' },
      variables: { x: { min: 0, max: 'top' } },
      actions: { act: { reward: 'heights[x] + sum(i in 0..top, fee)' } },
      initial: { x: { chance: 'odds' } },
    });
    const model = parseModel(text, { parameters: { fee: '10' } });
    expect(plan(model).initial!.value).toBe(0.25 * 4 + 0.75 * 7 + 20);
  });

  test.each([
    ['sites', ['north', 'south']],
    [{ min: 0, max: 0.35, step: 0.1 }, [0, 0.1, 0.2, 0.3]],
    [{ min: -0.3, max: 0.3, step: '0.1 * n' }, [-0.3, 0, 0.3]],
    [{ min: 0, max: 1, step: '1 / n' }, [0, 1 / 3, 2 / 3, 1]],
    [{ min: 100, max: 150, step: 25 }, [100, 125, 150]],
  ])('the domain %j', (domain, values) => {
    expect(modelOf({ parameters, variables: { domain } }).variables[0].values).toEqual(values);
  });
});

describe('families', () => {
  const family = {
    variables: { 'w[m in 1..n]': x, at: { min: 1, max: 3 } },
    initial: { 'w[m in 1..n]': 'm', at: 2 },
  };

  test('members are named by their indices, and one may differ', () => {
    const variables = { 'c[i in 1..2, s in sites]': { min: 0, max: 'i' }, 'c[2, south]': [7] };
    expect(modelOf({ parameters, variables }).variables).toEqual([
      { name: 'c[1,north]', values: [0, 1] },
      { name: 'c[1,south]', values: [0, 1] },
      { name: 'c[2,north]', values: [0, 1, 2] },
      { name: 'c[2,south]', values: [7] },
    ]);
  });

  test.each([
    [{ reward: 'w[at]' }, 2],
    [{ reward: 'sum(m in 1..n, m * w[m % n + 1])' }, 2 + 6 + 3],
    [{ define: { 'c[i in 0..n]': 'i == 0 ? 0 : c[i - 1] + w[i]' }, reward: 'c[n]' }, 6],
    [{ define: { 'c[i in 1..n]': 'c[i - 1] + w[i]', 'c[0]': 10 }, reward: 'c[at]' }, 13],
    [{ define: { 'c[1, 2]': 5, 'c[1, 3]': 6 }, reward: 'c[1, 2] + c[1, 2 + (at > 1)]' }, 11],
    [{ goals: { 'g[m in 1..n]': { reward: 'w[m]', weight: 'list[m]' } } }, 200],
  ])('%j is worth %d', (parts, value) => {
    expect(startOf({ ...family, ...parts }).value).toBe(value);
  });

  test.each([
    [{ 'w[m in 1..n]': 0, 'w[2]': 3 }, '030'],
    [{ 'w[2]': 3, 'w[m in 1..n]': 0 }, '030'],
    [{ 'w[at]': 0 }, '103'],
    [{ 'w[k]': 0, 'w[m in 1..n]': 2 }, '220'],
    [{ 'w[at]': 0, 'w[k - 1]': 1 }, '113'],
    [{ 'w[m in 1..n]': 'm == 1 ? 0 : next(w[m - 1]) + 1' }, '012'],
  ])('the effects %j turn 123 into %s', (effects, digits) => {
    const reward = 'sum(m in 1..n, next(w[m]) * pow(10, n - m))';
    const actions = { act: { choose: { k: [3] }, effects, reward } };
    expect(startOf({ ...family, actions }).value).toBe(Number(digits));
  });
});

describe('choices', () => {
  test('of one family may have other members in each action', () => {
    const actions = {
      low: { choose: { 'use[i in 0..1]': 'boolean' }, reward: '3 * use[x % 2]', cost: 'use[0]' },
      high: { choose: { 'use[i in 2..3]': 'boolean' }, reward: '2 * use[2 + x % 2]' },
    };
    expect(startOf({ actions })).toMatchObject({ value: 3, actions: ['low(use[1])'] });
  });

  test('an action stands for the combinations that its "when" can allow', () => {
    const actions = {
      order: { choose: { q: x, site: 'sites' }, when: 'q == 3 && (x > 0 || site == north)' },
      repair: { choose: { 'fix[m in 1..n]': 'boolean' }, when: 'fix[1] == fix[3] && !fix[2]' },
    };
    expect(modelOf({ ...base, actions }).actions).toEqual([
      'order(q=3,site=north)',
      'order(q=3,site=south)',
      'repair',
      'repair(fix[1],fix[3])',
    ]);
  });

  test('definitions and dynamics read them, with the values of each action', () => {
    const start = startOf({
      define: { gain: 'list[next(x)] - 4 * q * q' },
      dynamics: { x: 'q' },
      actions: {
        few: { choose: { q: [0, 1] }, reward: 'gain + short[q]' },
        many: { choose: { q: [2, 3] }, reward: 'gain' },
      },
    });
    expect(start).toMatchObject({ value: 18, actions: ['few(q=1)'] });
  });
});

describe('distributions', () => {
  const e = Math.exp(-1);
  /** The standard normal distribution below −1. */
  const tail = 0.158655253931457;
  const exponential = (from: number) => Math.exp(-from) - Math.exp(-from - 1);

  test.each([
    [{ poisson: 'x' }, [e, e, e / 2, 1 - 2.5 * e]],
    [{ poisson: 'x * (x != 1)' }, [1, 0, 0, 0]],
    [{ binomial: ['x + 1', 0.25] }, [9 / 16, 6 / 16, 1 / 16, 0]],
    [{ geometric: 0.5 }, [0.5, 0.25, 0.125, 0.125]],
    [{ negativeBinomial: [2, 0.5] }, [0.25, 0.25, 3 / 16, 5 / 16]],
    [{ normal: [1.5, 1] }, [tail, 0.5 - tail, 0.5 - tail, tail]],
    [{ normal: [1.5, 0] }, [0, 0, 1, 0]],
    [{ gamma: [1, 1] }, [1 - Math.exp(-0.5), exponential(0.5), exponential(1.5), Math.exp(-2.5)]],
    [{ uniform: ['x', 9] }, [0, 1 / 3, 1 / 3, 1 / 3]],
    [{ chance: ['1 - x / 4', 0, 'x / 4', 0] }, [0.75, 0, 0.25, 0]],
    [{ chance: 'matrix[x]' }, [0, 0.25, 0.75, 0]],
  ])('%j', (effect, probabilities) => {
    const lottery = probe(modelOf({ ...base, dynamics: { x: effect } }), { x: 1 }).next('x');
    probabilities.forEach((probability, value) => {
      expect(lottery[value] ?? 0).toBeCloseTo(probability, 11);
    });
  });

  test.each([
    ['boolean', { false: 0.2, true: 0.8 }],
    [[true, false], { true: 0.2, false: 0.8 }],
    [[5, 0], { 5: 0.2, 0: 0.8 }],
    ['sites', { north: 0.2, south: 0.8 }],
  ])('a list of probabilities follows the order of %j', (v, lottery) => {
    const model = modelOf({
      parameters,
      variables: { v },
      dynamics: { v: { chance: [0.2, 0.8] } },
    });
    expect(probe(model).next('v')).toEqual(lottery);
  });
});

describe('time', () => {
  test.each([
    [{ reward: 'list[step]', horizon: 4 }, 100],
    [{ finalReward: '10 * x + step', horizon: 2, discount: 0.5 }, 3],
    [{ reward: 1, terminal: 'step == 2', finalReward: 100, horizon: 5 }, 3],
    [{ actions: { a: { when: 'step < 2', reward: 3 }, b: { reward: 1 } }, horizon: 4 }, 8],
    [{ initial: { x: 'step + 2' }, reward: 'x' }, 2],
  ])('%j is worth %d', (parts, value) => {
    expect(startOf(parts).value).toBe(value);
  });

  test('the step follows the horizon that is planned, and is no variable', () => {
    expect(startOf({ reward: 'step' }, { horizon: 6 }).value).toBe(15);
    expect(modelOf({ ...base, reward: 'step' }).variables).toHaveLength(1);
  });
});

describe.each(['step', 'sum', 'any', 'in', 'poisson', 'x[1]', 'x[1..3]', 'x[a in b]', 'sum(a)'])(
  'a model of version 1 keeps its own meaning of %s',
  (name) => {
    const isWord = /^\w+$/.test(name);
    const read = isWord ? name : `var('${name}')`;
    const valueOf = (parts: object) =>
      plan(modelOf({ horizon: 3, discount: 1, ...parts })).initial!.value;

    test('as a variable, a goal and an action', () => {
      const value = valueOf({
        variables: { [name]: x },
        actions: { [name]: { effects: { [name]: `max(${read} - 1, 0)` } } },
        goals: { [name]: { reward: name, weight: 2 } },
        initial: { [name]: 3 },
      });
      expect(value).toBe(2 * (3 + 2 + 1));
    });

    test('as a definition', () => {
      const parts = { variables: { y: x }, initial: { y: 3 }, define: { [name]: 'y + 2' } };
      expect(valueOf({ ...parts, reward: `2 * ${read}` })).toBe(30);
    });

    test('as a label', () => {
      const value = valueOf({
        variables: { mode: [name, 'other'] },
        dynamics: { mode: { chance: { [name]: 0.25, other: 0.75 } } },
        reward: `mode == ${isWord ? name : `'${name}'`}`,
        initial: { mode: name },
      });
      expect(value).toBe(1.5);
    });
  },
);
