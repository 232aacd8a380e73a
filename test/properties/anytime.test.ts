import { describe, expect, it } from 'vitest';
import { plan } from '../../src/index.js';
import { NO_TIME_LIMIT } from '../support/check-property.js';
import { sum } from '../support/combinations.js';
import { checkOnModels, type Models } from './cases.js';
import { modelOf, oracleOf } from './guarantees.js';

/** An episode without a horizon is cut off where the discount has fallen to this. */
const TAIL = 1e-4;

const withStart = (models: Models) =>
  models().filter(
    ({ initial, horizon, discount = 0.9 }) =>
      initial !== undefined && (horizon !== undefined || discount <= 0.95),
  );

describe('the method anytime, against brute force', NO_TIME_LIMIT, () => {
  it('estimates what its policy earns, bounds the optimum, and comes near it', () => {
    const shares: number[] = [];
    checkOnModels(15, withStart, (file) => {
      const oracle = oracleOf(file);
      const { policy, estimate, upperBound, converged } = plan(modelOf(file), {
        method: 'anytime',
        maxIterations: 3,
      });
      const atStart = (values: number[]) =>
        sum(oracle.mdp.start!.map(([state, chance]) => chance * values[state]));
      // This also throws if the policy takes an action that is not allowed.
      const values = oracle.valuesOf(
        (state, stepsLeft) => policy.action(state, stepsLeft),
        oracle.reachable,
      );
      const [earned, optimum] = [atStart(values), oracle.initialValue()!];
      const size = oracle.mdp.rewardSize * oracle.duration + Math.max(...values.map(Math.abs));
      expect(converged).toBe(false);
      expect(upperBound ?? Infinity).toBeGreaterThanOrEqual(optimum - oracle.error);
      // Outcomes too rare to be among the episodes are in no standard error.
      const doubt =
        5 * estimate!.standardError + size * (TAIL + 3 / estimate!.episodes) + oracle.error;
      expect(Math.abs(estimate!.mean - earned)).toBeLessThanOrEqual(doubt);
      shares.push(Number(optimum - earned <= 1e-3 * size + oracle.error));
    });
    expect(sum(shares) / shares.length).toBeGreaterThan(0.8);
  });
});
