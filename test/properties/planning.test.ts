import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { plan } from '../../src/index.js';
import { ENGINES } from '../../src/engines/registry.js';
import { NO_TIME_LIMIT } from '../support/check-property.js';
import { anyModel, checkOnModels, type Models } from './cases.js';
import { epsilonOf, expectSolved, modelOf, oracleOf, standardOf } from './guarantees.js';

const modelsWithStart = (models: Models) => models().filter(({ initial }) => initial !== undefined);

describe.each(ENGINES.names)('the %s engine, against brute force', NO_TIME_LIMIT, (engine) => {
  it.each([
    ['without', false],
    ['with', true],
  ])('finds the optimal values and all optimal actions %s a horizon', (_, horizon) => {
    checkOnModels(
      120,
      (models) => models({ horizon }),
      (file) => {
        expectSolved(file, plan(modelOf(file), { engine }), standardOf(oracleOf(file)));
      },
    );
  });

  it('plans the states that cannot be reached too, with allStates', () => {
    checkOnModels(40, modelsWithStart, (file) => {
      const result = plan(modelOf(file), { engine, allStates: true });
      const oracle = oracleOf(file);
      expect(result.plannedStates).toBe(oracle.states.length);
      expectSolved(file, result, standardOf(oracle, true));
    });
  });

  it('otherwise answers for exactly the reachable states', () => {
    checkOnModels(60, modelsWithStart, (file) => {
      const { policy, plannedStates } = plan(modelOf(file), { engine });
      const { states, reachable } = oracleOf(file);
      expect(states.filter((state) => policy.covers(state))).toEqual(
        states.filter((_, position) => reachable.has(position)),
      );
      expect(plannedStates).toBe(reachable.size);
      for (const state of states.filter((_, position) => !reachable.has(position))) {
        for (const question of ['value', 'action', 'actions'] as const) {
          expect(() => policy[question](state)).toThrow(/allStates/);
        }
      }
    });
  });

  it('sums up the start, if there is one', () => {
    checkOnModels(60, anyModel, (file) => {
      const result = plan(modelOf(file), { engine });
      if (!file.initial) return expect(result.initial).toBeUndefined();
      const oracle = oracleOf(file);
      const { value, actions, state } = result.initial!;
      expect(Math.abs(value - oracle.initialValue()!)).toBeLessThanOrEqual(
        result.errorBound! + oracle.error,
      );
      const starts = oracle.mdp.start!.map(([position]) => oracle.states[position]);
      expect(state).toEqual(starts.length === 1 ? starts[0] : undefined);
      expect(actions).toEqual(
        [...oracle.mdp.decisions.keys()].filter((action) =>
          starts.every((start) => result.policy.actions(start).includes(action)),
        ),
      );
    });
  });

  it('lets options replace the discount, the horizon and epsilon', () => {
    const settings = fc.record(
      { discount: fc.constantFrom(0, 0.3, 0.97), horizon: fc.integer({ min: 1, max: 40 }) },
      { requiredKeys: ['discount'] },
    );
    checkOnModels(
      30,
      (models) => fc.tuple(models(), settings),
      ([file, given]) => {
        const options = { ...given, epsilon: epsilonOf(file) * 3 };
        const changed = { ...file, ...options };
        const result = plan(modelOf(file), { engine, ...options });
        expectSolved(changed, result, standardOf(oracleOf(changed)));
      },
    );
  });
});
