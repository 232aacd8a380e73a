import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkProperty, NO_TIME_LIMIT } from '../check-property.js';
import { parametricModels } from '../generator/parametric-models.js';
import { randomModels } from '../generator/random-models.js';
import type { ModelFile, ParametricFile } from '../model-file.js';
import { probabilitiesOn } from './distributions.js';
import { parseExpression } from './expression.js';
import { Oracle } from './oracle.js';

const move = (ahead: string, left: string, right: string) => ({
  effects: { heading: { chance: { [ahead]: 0.8, [left]: 0.1, [right]: 0.1 } } },
});

/** Russell and Norvig's 4×3 world. */
const GRID: ModelFile = {
  variables: { x: { min: 1, max: 4 }, y: { min: 1, max: 3 } },
  draws: { heading: ['north', 'east', 'south', 'west'] },
  define: {
    toX: 'x + (heading == east) - (heading == west)',
    toY: 'y + (heading == north) - (heading == south)',
    blocked: 'toX < 1 || toX > 4 || toY < 1 || toY > 3 || (toX == 2 && toY == 2)',
  },
  dynamics: { x: 'blocked ? x : toX', y: 'blocked ? y : toY' },
  actions: {
    up: move('north', 'west', 'east'),
    down: move('south', 'east', 'west'),
    left: move('west', 'south', 'north'),
    right: move('east', 'north', 'south'),
  },
  reward: { if: 'x == 4 && y >= 2', then: 'y == 3 ? 1 : -1', else: -0.04 },
  terminal: 'x == 4 && y >= 2',
  initial: { x: 1, y: 1 },
  discount: 0.9,
};

/** A lamp pays 1 a step once it is lit. Striking a match costs 0.25, and lights it half the time. */
const LAMP: ModelFile = {
  variables: { lit: 'boolean' },
  actions: {
    wait: {},
    strike: { when: '!lit', effects: { lit: { chance: 0.5 } }, cost: 0.25 },
  },
  goals: { light: { weight: 2, reward: 'lit / 2' } },
  discount: 0.8,
};

/** Two bulbs, of which one can be lit in a step, at a price that rises. Lit ones are sold at the end. */
const BULBS: ParametricFile = {
  parameters: { n: 2, worth: [10, 4] },
  variables: { 'lit[b in 1..n]': 'boolean' },
  actions: {
    light: {
      choose: { b: { min: 1, max: 'n' } },
      when: '!lit[b] || all(i in 1..n, lit[i])',
      effects: { 'lit[b]': { chance: [0.5, 0.5] } },
      cost: 'step + 1',
    },
  },
  finalReward: 'sum(i in 1..n, worth[i - 1] * lit[i])',
  initial: { 'lit[b in 1..n]': false },
  discount: 1,
  horizon: 'n',
};

const near = (values: number[]) => values.map((value) => expect.closeTo(value, 12) as number);

describe('the brute-force planner', NO_TIME_LIMIT, () => {
  it.each([
    ['1 + 2 * 3 - 4 - 1', 2],
    ['8 / 4 / 2 + 7 % 4', 4],
    ['1 || 0 && 0', 1],
    ['2 < 1 == 0', 1],
    ['!0 + -2', -1],
    ['0 ? 1 : 0 ? 2 : 3', 3],
    ['max(1e-1, pow(2, 3), abs(-4))', 8],
  ])('reads %s as %d', (text, value) => {
    expect(parseExpression(text)(() => NaN)).toBe(value);
  });

  it('finds the textbook value of the grid', () => {
    // Walking into walls for ever is possible, so discount 1 is approached by a long horizon.
    const oracle = new Oracle({ ...GRID, discount: 1, horizon: 300 });
    expect(oracle.initialValue()).toBeCloseTo(0.705308, 6);
    expect(oracle.actionsWithin(0, 0)).toEqual(['up']);
    expect(oracle.reachable.size).toBe(11);
  });

  it('agrees with a solution in closed form', () => {
    const oracle = new Oracle(LAMP);
    const dark = (-0.25 + 0.4 * 5) / (1 - 0.4);
    expect(oracle.values()).toEqual(near([dark, 5]));
    expect([...oracle.actionValues(0).values()]).toEqual(near([0.8 * dark, dark]));
    expect(oracle.valuesOf(() => 'wait')).toEqual(near([0, 5]));
    const atRandom = oracle.valuesOf(({ lit }) => (lit ? 'wait' : ['wait', 'strike']));
    expect(atRandom).toEqual(near([(-0.125 + 0.2 * 5) / (1 - 0.6), 5]));
    expect(oracle.error).toBeLessThan(1e-11);
  });

  it('lets the best action depend on the steps left', () => {
    const oracle = new Oracle({ ...LAMP, horizon: 2 });
    expect([...oracle.values(1), ...oracle.values(2)]).toEqual(near([0, 1, 0.15, 1.8]));
    expect([1, 2].map((left) => oracle.actionsWithin(0, 0, left))).toEqual([['wait'], ['strike']]);
  });

  it('reads families, choices, the step and a final reward', () => {
    const oracle = new Oracle(BULBS);
    // The last step, by the bulbs that are lit: none, the second, the first, both.
    expect(oracle.values(1)).toEqual(near([5 - 2, 4 + 5 - 2, 10 + 2 - 2, 10 + 2 - 2]));
    expect(Object.fromEntries(oracle.actionValues(0))).toEqual({
      'light(b=1)': (3 + 10) / 2 - 1,
      'light(b=2)': (3 + 7) / 2 - 1,
    });
  });

  it.each([
    ['poisson', [2], [0, 1, 2], [Math.exp(-2), 2 * Math.exp(-2), 1 - 3 * Math.exp(-2)]],
    ['binomial', [3, 0.5], [3, 0, 1], [4 / 8, 1 / 8, 3 / 8]],
    ['geometric', [0.25], [0, 1], [0.25, 0.75]],
    ['negativeBinomial', [2, 0.5], [0, 1, 2], [0.25, 0.25, 0.5]],
    // The chance of one standard deviation above the mean, from tables.
    ['normal', [0, 0.5], [0, 1], [0.8413447460685429, 0.1586552539314571]],
    // With the mean as its deviation, it is exponential.
    ['gamma', [2, 2], [0, 2], [1 - Math.exp(-0.5), Math.exp(-0.5)]],
    ['uniform', [0.5, 2], [0, 1, 2], [0, 0.5, 0.5]],
  ])('puts %s(%j) on the values %j', (name, args, values, expected) => {
    expect(probabilitiesOn(values, name, args)).toEqual(near(expected));
  });

  it('finds by policy iteration what a long horizon tends to', () => {
    expect(new Oracle(GRID).values()).toEqual(near(new Oracle({ ...GRID, horizon: 400 }).values()));
  });

  it('values its own policy at the optimum, far more exactly than any planner is asked to', () => {
    checkProperty(150, fc.oneof(randomModels(), parametricModels()), (model) => {
      const oracle = new Oracle(model);
      const earned = oracle.valuesOf((state, stepsLeft) => {
        const values = [...oracle.actionValues(oracle.states.indexOf(state), stepsLeft)];
        return values.reduce((best, other) => (other[1] > best[1] ? other : best))[0];
      });
      const gaps = earned.map((value, position) => Math.abs(value - oracle.values()[position]));
      expect(Math.max(...gaps)).toBeLessThanOrEqual(oracle.error);
      expect(oracle.error).toBeLessThan((model.epsilon ?? 1e-5) / 100);
    });
  });
});
