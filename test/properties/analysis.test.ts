import { describe, expect, it } from 'vitest';
import { explain, plan } from '../../src/index.js';
import { NO_TIME_LIMIT } from '../support/check-property.js';
import { sum } from '../support/combinations.js';
import { mapValues, type ParametricFile } from '../support/model-file.js';
import { statesAt } from '../support/oracle/flat-mdp.js';
import { checkOnModels } from './cases.js';
import { arbitraryRule, BEHAVIOURS, expectEvaluated, modelsWithPicks } from './evaluation.js';
import { epsilonOf, expectSolved, modelOf, oracleOf, standardOf } from './guarantees.js';

/** The goals of a family count as one part. */
const familyOf = (name: string) => name.split('[')[0];

/** By the name of a part: the model that pays nothing else. */
function partsOf(file: ParametricFile): Record<string, ParametricFile> {
  const actionsWith = (key?: 'reward' | 'cost') =>
    mapValues(file.actions, ({ reward, cost, ...action }) =>
      key ? { ...action, [key]: { reward, cost }[key] } : action,
    );
  const unpaid = {
    ...file,
    reward: undefined,
    goals: undefined,
    finalReward: undefined,
    actions: actionsWith(),
  };
  return {
    reward: { ...unpaid, reward: file.reward },
    'action reward': { ...unpaid, actions: actionsWith('reward') },
    cost: { ...unpaid, actions: actionsWith('cost') },
    ...(file.finalReward !== undefined && {
      'final reward': { ...unpaid, finalReward: file.finalReward },
    }),
    ...Object.fromEntries(
      Object.entries(file.goals ?? {}).map(([key, goal]) => [
        familyOf(key),
        { ...unpaid, goals: { [key]: goal } },
      ]),
    ),
  };
}

describe.each(['diagram', 'tree', 'table'] as const)(
  'on %s, against brute force',
  NO_TIME_LIMIT,
  (engine) => {
    it.each(Object.keys(BEHAVIOURS))('evaluate finds the values and the regret of %s', (name) => {
      checkOnModels(30, modelsWithPicks, (given) => expectEvaluated(name, engine, given));
    });

    it('policy iteration finds the optimum, from any policy or none', () => {
      checkOnModels(60, modelsWithPicks, ([file, picks]) => {
        const oracle = oracleOf(file);
        const policy = ([undefined, 'random', arbitraryRule(file, oracle, picks).rule] as const)[
          picks[0] % 3
        ];
        const result = plan(modelOf(file), { engine, method: 'policy-iteration', policy });
        expectSolved(file, result, standardOf(oracle));
      });
    });

    it('explain ranks the actions, splits their values, and names what decides', () => {
      checkOnModels(30, modelsWithPicks, ([file, picks]) => {
        const oracle = oracleOf(file);
        const position = [...oracle.reachable][picks[0] % oracle.reachable.size];
        const state = oracle.states[position];
        const { horizon } = oracle.mdp;
        const stepsLeft = horizon && 1 + (picks[1] % horizon);
        const explanation = explain(modelOf(file), state, { engine, stepsLeft });
        const { actions, decidedBy, errorBound } = explanation;
        const unproven = epsilonOf(file) * oracle.duration;

        const expected = oracle.actionValues(position, stepsLeft);
        expect(actions.map(({ action }) => action).sort()).toEqual([...expected.keys()].sort());
        actions.forEach(({ action, value, parts }, rank) => {
          expect(Math.abs(value - expected.get(action)!)).toBeLessThanOrEqual(
            (errorBound ?? unproven) + 2 * oracle.error,
          );
          expect(Math.abs(sum(Object.values(parts)) - value)).toBeLessThanOrEqual(oracle.error);
          expect(value).toBeLessThanOrEqual(actions[Math.max(rank - 1, 0)].value);
        });

        const { policy } = plan(modelOf(file), { engine });
        const parts = Object.entries(partsOf(file));
        for (const [name, alone] of actions.length > 0 ? parts : []) {
          const { mdp } = oracleOf(alone);
          const later = oracleOf(alone).valuesOf(
            (at, left) => policy.action(at, left),
            oracle.reachable,
            stepsLeft && stepsLeft - 1,
          );
          for (const { action, reward, next } of statesAt(mdp, stepsLeft)[position].choices) {
            const part =
              reward + mdp.discount * sum(next.map(([to, chance]) => chance * later[to]));
            const shares = Object.entries(actions.find((entry) => entry.action === action)!.parts);
            const given = sum(shares.map(([own, share]) => (familyOf(own) === name ? share : 0)));
            const bound = errorBound === null ? unproven : epsilonOf(file);
            expect(Math.abs(given - part), name).toBeLessThanOrEqual(
              parts.length * (bound + oracle.error),
            );
          }
        }

        const isEnough = (names: string[]) =>
          [...oracle.reachable]
            .map((at) => statesAt(oracle.mdp, stepsLeft)[at])
            .filter(
              (other) =>
                !other.isTerminal && names.every((name) => other.state[name] === state[name]),
            )
            .every((other) => policy.actions(other.state, stepsLeft).includes(explanation.action!));
        const names = decidedBy.map(({ variable }) => variable);
        if (actions.length > 0) expect(isEnough(names)).toBe(true);
        for (const name of names)
          expect(isEnough(names.filter((other) => other !== name))).toBe(false);
      });
    });
  },
);
