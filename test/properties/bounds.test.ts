import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { plan } from '../../src/index.js';
import { ENGINES } from '../../src/engines/registry.js';
import { NO_TIME_LIMIT } from '../support/check-property.js';
import { checkOnModels, type Models } from './cases.js';
import {
  epsilonOf,
  expectOptimalActions,
  expectSolved,
  expectTrueBounds,
  expectValuesWithin,
  hasProvenBounds,
  modelOf,
  oracleOf,
  standardOf,
} from './guarantees.js';

const boundedModels = (models: Models) => models().filter(hasProvenBounds);

describe.each(ENGINES.names)('the bounds of the %s engine', NO_TIME_LIMIT, (engine) => {
  it('hold when maxIterations cuts planning short, and the result says so', () => {
    let cuts = 0;
    const cases = (models: Models) =>
      fc.tuple(boundedModels(models), fc.integer({ min: 1, max: 5 }));
    checkOnModels(100, cases, ([file, maxIterations]) => {
      const result = plan(modelOf(file), { engine, maxIterations });
      const standard = standardOf(oracleOf(file));
      expect(result.iterations).toBeLessThanOrEqual(maxIterations);
      expect(result.policy.converged).toBe(result.converged);
      if (result.converged) return expectSolved(file, result, standard);

      cuts++;
      expect(result).toMatchObject({ stoppedBy: 'max-iterations', iterations: maxIterations });
      expectTrueBounds(result, standard);
      if (file.horizon === undefined) return;
      const solved = { ...standard, stages: standard.stages.slice(0, maxIterations) };
      expectValuesWithin(epsilonOf(file), result.policy, solved);
      expectOptimalActions(epsilonOf(file), result.policy, solved);
    });
    expect(cuts).toBeGreaterThan(0);
  });

  it('hold when epsilon is at or beyond the reach of floating point', () => {
    const cases = (models: Models) =>
      fc.tuple(boundedModels(models), fc.constantFrom(1e-4, 1e-8, 1e-14));
    checkOnModels(30, cases, ([file, factor]) => {
      const epsilon = epsilonOf(file) * factor;
      const result = plan(modelOf(file), { engine, epsilon });
      if (result.converged) expect(result.errorBound).toBeLessThanOrEqual(epsilon);
      else expect(result.stoppedBy).toBe('precision');
      expectTrueBounds(result, standardOf(oracleOf(file)));
    });
  });

  it('hold when epsilon is as large as the rewards', () => {
    checkOnModels(30, boundedModels, (file) => {
      const coarse = { ...file, epsilon: epsilonOf(file) * 1e5 };
      expectSolved(coarse, plan(modelOf(coarse), { engine }), standardOf(oracleOf(coarse)));
    });
  });

  it('hold when near values are merged', () => {
    const cases = (models: Models) =>
      fc.tuple(boundedModels(models), fc.constantFrom(0.01, 0.1, 0.5));
    checkOnModels(50, cases, ([file, approximate]) => {
      expectTrueBounds(plan(modelOf(file), { engine, approximate }), standardOf(oracleOf(file)));
    });
  });
});
