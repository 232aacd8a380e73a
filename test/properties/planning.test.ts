import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { plan } from '../../src/index.js';
import { ENGINES } from '../../src/engines/registry.js';
import { checkProperty, NO_TIME_LIMIT } from '../support/check-property.js';
import { randomModels } from '../support/generator/random-models.js';
import { Oracle } from '../support/oracle/oracle.js';
import { allowedError, epsilonOf, expectSolved, modelOf, standardOf } from './guarantees.js';

const modelsWithStart = randomModels().filter(({ initial }) => initial !== undefined);

describe.each(ENGINES.names)('the %s engine, against brute force', NO_TIME_LIMIT, (engine) => {
  it.each([
    ['without', false],
    ['with', true],
  ])('finds the optimal values and all optimal actions %s a horizon', (_, horizon) => {
    checkProperty(120, randomModels({ horizon }), (file) => {
      expectSolved(file, plan(modelOf(file), { engine }), standardOf(new Oracle(file)));
    });
  });

  it('plans the states that cannot be reached too, with allStates', () => {
    checkProperty(40, modelsWithStart, (file) => {
      const result = plan(modelOf(file), { engine, allStates: true });
      const oracle = new Oracle(file);
      expect(result.plannedStates).toBe(oracle.states.length);
      expectSolved(file, result, standardOf(oracle, true));
    });
  });

  it('otherwise answers for exactly the reachable states', () => {
    checkProperty(60, modelsWithStart, (file) => {
      const { policy, plannedStates } = plan(modelOf(file), { engine });
      const { states, reachable } = new Oracle(file);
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
    checkProperty(60, randomModels(), (file) => {
      const result = plan(modelOf(file), { engine });
      if (!file.initial) return expect(result.initial).toBeUndefined();
      const oracle = new Oracle(file);
      const { value, actions, state } = result.initial!;
      expect(Math.abs(value - oracle.initialValue()!)).toBeLessThanOrEqual(
        allowedError(file, result, oracle) + oracle.error,
      );
      const starts = oracle.mdp.start!.map(([position]) => oracle.states[position]);
      expect(state).toEqual(starts.length === 1 ? starts[0] : undefined);
      expect(actions).toEqual(
        Object.keys(file.actions).filter((action) =>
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
    checkProperty(30, fc.tuple(randomModels(), settings), ([file, given]) => {
      const options = { ...given, epsilon: epsilonOf(file) * 3 };
      const changed = { ...file, ...options };
      const result = plan(modelOf(file), { engine, ...options });
      expectSolved(changed, result, standardOf(new Oracle(changed)));
    });
  });
});
