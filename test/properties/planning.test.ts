import { throws } from 'node:assert';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { plan, type PlanResult } from '../../src/index.js';
import { ENGINES } from '../../src/engines/registry.js';
import { NO_TIME_LIMIT } from '../support/check-property.js';
import type { Oracle } from '../support/oracle/oracle.js';
import { checkOnModels, type Models } from './cases.js';
import { epsilonOf, expectSolved, modelOf, oracleOf, standardOf } from './guarantees.js';

const modelsWithStart = (models: Models) => models().filter(({ initial }) => initial !== undefined);

function expectOnlyReachable({ policy, plannedStates }: PlanResult, { states, reachable }: Oracle) {
  const covered = [...states.keys()].filter((position) => policy.covers(states[position]));
  expect(covered).toEqual([...reachable].sort((a, b) => a - b));
  expect(plannedStates).toBe(reachable.size);
  for (const state of states.filter((_, position) => !reachable.has(position))) {
    for (const question of ['value', 'action', 'actions'] as const) {
      throws(() => policy[question](state), /allStates/);
    }
  }
}

function expectStartSummedUp({ initial, errorBound, policy }: PlanResult, oracle: Oracle) {
  const { start, decisions } = oracle.mdp;
  if (!start) return expect(initial).toBeUndefined();
  const { value, actions, state } = initial!;
  expect(Math.abs(value - oracle.initialValue()!)).toBeLessThanOrEqual(errorBound! + oracle.error);
  const starts = start.map(([position]) => oracle.states[position]);
  expect(state).toEqual(starts.length === 1 ? starts[0] : undefined);
  expect(actions).toEqual(
    [...decisions.keys()].filter((action) =>
      starts.every((at) => policy.actions(at).includes(action)),
    ),
  );
}

describe.each(ENGINES.names)('the %s engine, against brute force', NO_TIME_LIMIT, (engine) => {
  it.each([
    ['without', false],
    ['with', true],
  ])('finds the optimum in the reachable states and at the start, %s a horizon', (_, horizon) => {
    checkOnModels(
      120,
      (models) => models({ horizon }),
      (file) => {
        const [result, oracle] = [plan(modelOf(file), { engine }), oracleOf(file)];
        expectSolved(file, result, standardOf(oracle));
        expectOnlyReachable(result, oracle);
        expectStartSummedUp(result, oracle);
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
