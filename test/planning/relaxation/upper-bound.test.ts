import { describe, expect, it } from 'vitest';
import type { Model } from '../../../src/index.js';
import { plainBound } from '../../../src/planning/relaxation/plain-bound.js';
import { relaxedBound, upperBound } from '../../../src/planning/relaxation/upper-bound.js';
import { withHorizon } from '../../../src/problem/validation/build-model.js';
import { UNMETERED } from '../../../src/support/meter.js';
import { anyModel, checkOnModels } from '../../properties/cases.js';
import { modelOf, oracleOf } from '../../properties/guarantees.js';
import { checkProperty, NO_TIME_LIMIT } from '../../support/check-property.js';
import { upTo } from '../../support/combinations.js';
import { coupledModels } from '../../support/generator/coupled-models.js';
import type { ParametricFile } from '../../support/model-file.js';

const setupOf = ({ parts, discount, horizon }: Model) => ({
  parts: withHorizon(parts, horizon),
  discount,
  horizon,
  meter: UNMETERED,
});

/** From the smallest groups, of which some fit no term, to the whole model. */
const SPLITS = [
  { most: 4, total: 0 },
  { most: 40, total: 0 },
  { most: 1e4, total: 0 },
  { most: 1e4, total: 1e6 },
];

const boundOf = (file: ParametricFile, work = 3e6) => upperBound(setupOf(modelOf(file)), work)!;
const optimumOf = (file: ParametricFile) => oracleOf(file).initialValue()!;

/** Gives how many of the bounds are better than the plain one. */
function expectTrueBounds(file: ParametricFile) {
  const setup = setupOf(modelOf(file));
  if (!file.initial) {
    expect(upperBound(setup, 1e5)).toBeNull();
    return 0;
  }
  const plain = plainBound(setup);
  const bounds = SPLITS.map((sizes) => relaxedBound(setup, [sizes], 1e5));
  expect(Math.min(plain, ...bounds)).toBeGreaterThanOrEqual(optimumOf(file) - oracleOf(file).error);
  return bounds.filter((bound) => bound < plain).length;
}

function expectWithin(share: number, bound: number, optimum: number) {
  expect(bound).toBeGreaterThanOrEqual(optimum);
  expect(bound).toBeLessThanOrEqual(optimum + share * Math.abs(optimum));
}

describe('the upper bound', NO_TIME_LIMIT, () => {
  it('is never below the optimum, however a model is split', () => {
    let better = 0;
    checkOnModels(60, anyModel, (file) => (better += expectTrueBounds(file)));
    expect(better).toBeGreaterThan(40);
  });

  it('is true where only the choices tie the parts, and near unless they could be had in fractions', () => {
    checkProperty(20, coupledModels(), (file) => {
      expectTrueBounds(file);
      const isKnapsack = JSON.stringify(file.actions).includes('0.35');
      expectWithin(isKnapsack ? 0.6 : 0.08, boundOf(file, 1e6), optimumOf(file));
    });
  });

  describe.each([{ discount: 0.95 }, { discount: 1, horizon: 12 }])('with %o', (timing) => {
    const fleet = (actions: ParametricFile['actions']): ParametricFile => ({
      variables: { 'down[m in 1..30]': 'boolean' },
      dynamics: { 'down[m in 1..30]': { chance: 'down[m] ? 1 : 0.1' } },
      actions,
      reward: 'sum(m in 1..30, 2 * !down[m])',
      initial: { 'down[m in 1..30]': false },
      ...timing,
    });
    /** The same with a count of the machines that are down, which the oracle can solve. */
    const counted = (crew: number): ParametricFile => ({
      variables: { down: { min: 0, max: 30 } },
      draws: { failed: { min: 0, max: 30 } },
      actions: {
        repair: {
          choose: { k: { min: 0, max: crew } },
          when: 'k <= down',
          effects: { failed: { binomial: ['30 - down', 0.1] }, down: 'min(down - k + failed, 30)' },
          cost: '3 * k',
        },
      },
      reward: '2 * (30 - down)',
      initial: { down: 0 },
      ...timing,
    });

    it('is within 3% for a fleet with a crew', () => {
      const repair = {
        choose: { 'fix[m in 1..30]': 'boolean' },
        when: 'sum(m in 1..30, fix[m]) <= 2 && all(m in 1..30, down[m] || !fix[m])',
        effects: { 'down[m in 1..30]': { chance: 'fix[m] ? 0 : down[m] ? 1 : 0.1' } },
        cost: '3 * sum(m in 1..30, fix[m])',
      };
      expectWithin(0.03, boundOf(fleet({ repair })), optimumOf(counted(2)));
    });

    it('is within 3% for a fleet with an action for each machine', () => {
      const repairs = upTo(30).map((at) => {
        const down = `down[${at + 1}]`;
        return [`repair${at}`, { when: down, effects: { [down]: false }, cost: 3 }];
      });
      const file = fleet({ wait: {}, ...Object.fromEntries(repairs) });
      expectWithin(0.03, boundOf(file), optimumOf(counted(1)));
    });

    it('adds up the optima of products whose budget does not bind', () => {
      const shop = (means: number[]): ParametricFile => ({
        parameters: { mean: means, last: means.length - 1 },
        variables: { 'stock[p in 0..last]': { min: 0, max: 8 } },
        draws: { 'demand[p in 0..last]': { min: 0, max: 6 } },
        actions: {
          order: {
            choose: { 'q[p in 0..last]': { min: 0, max: 5 } },
            when: 'all(p in 0..last, stock[p] + q[p] <= 8) && sum(p in 0..last, q[p]) <= 59',
            effects: {
              'demand[p in 0..last]': { poisson: 'mean[p]' },
              'stock[p in 0..last]': 'max(stock[p] + q[p] - demand[p], 0)',
            },
            reward:
              'sum(p in 0..last, 4 * min(stock[p] + q[p], demand[p]) - q[p] - next(stock[p]))',
          },
        },
        initial: { 'stock[p in 0..last]': 0 },
        ...timing,
      });
      const optimum = 6 * (optimumOf(shop([1])) + optimumOf(shop([2])));
      expectWithin(1e-3, boundOf(shop(upTo(12).map((at) => 1 + (at % 2)))), optimum);
    });
  });

  const walk: ParametricFile = {
    variables: { at: { min: 0, max: 5 } },
    actions: { go: { effects: { at: { chance: { 'at + 1': 0.5, at: 0.5 } } }, cost: 1 } },
    terminal: 'at == 5',
    initial: { at: 0 },
    discount: 1,
  };

  it('bounds the cost of reaching a goal without a discount or a horizon', () => {
    expectWithin(1e-4, boundOf(walk), -10);
  });

  it('is the plain one when there is no work to spend', () => {
    expect(boundOf(walk, 0)).toBe(0);
  });

  it('is null where a run might gain for ever', () => {
    expect(boundOf({ ...walk, reward: 2 })).toBeNull();
  });
});
