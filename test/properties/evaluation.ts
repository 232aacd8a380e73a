import fc from 'fast-check';
import { expect } from 'vitest';
import { type Behaviour, defineRule, type Engine, evaluate, plan } from '../../src/index.js';
import { sum } from '../support/combinations.js';
import type { ParametricFile, State } from '../support/model-file.js';
import { statesAt } from '../support/oracle/flat-mdp.js';
import { ruleFormula } from '../support/oracle/rule-formula.js';
import type { Oracle, Rule } from '../support/oracle/oracle.js';
import { type Models } from './cases.js';
import { epsilonOf, modelOf, oracleOf } from './guarantees.js';

/** A model, and numbers to make an arbitrary way to act in it from. */
export const modelsWithPicks = (models: Models) =>
  fc.tuple(models(), fc.array(fc.nat(59), { minLength: 7, maxLength: 7 }));

export const allowedIn = (oracle: Oracle, state: State, stepsLeft?: number) =>
  statesAt(oracle.mdp, stepsLeft)[oracle.states.indexOf(state)].choices.map(({ action }) => action);

/** One or two allowed actions for each state: as a rule of the product, and one of the oracle. */
export function arbitraryRule(file: ParametricFile, oracle: Oracle, picks: number[]) {
  const taken: Rule = (state, stepsLeft) => {
    const allowed = allowedIn(oracle, state, stepsLeft);
    const pick = picks[oracle.states.indexOf(state) % picks.length];
    return [
      ...new Set([pick, pick % 3 ? pick : pick + 1].map((at) => allowed[at % allowed.length])),
    ];
  };
  const formula = ruleFormula(oracle.mdp, ({ state }, stepsLeft) => {
    const actions = taken(state, stepsLeft) as string[];
    return actions.map((action) => [action, 1 / actions.length]);
  });
  return { rule: defineRule(modelOf(file), formula as never), taken };
}

export const BEHAVIOURS: Record<
  string,
  (file: ParametricFile, oracle: Oracle, picks: number[]) => [Behaviour, Rule]
> = {
  'acting at random': (_, oracle) => [
    'random',
    (state, stepsLeft) => allowedIn(oracle, state, stepsLeft),
  ],
  'a rule': (file, oracle, picks) => {
    const { rule, taken } = arbitraryRule(file, oracle, picks);
    return [rule, taken];
  },
  'a policy for another discount, from any engine': (file, _, picks) => {
    const engine = (['diagram', 'tree', 'table'] as const)[picks[0] % 3];
    const { policy } = plan(modelOf(file), { engine, discount: picks[1] / 100 });
    return [policy, (state, stepsLeft) => policy.action(state, stepsLeft)];
  },
};

export function expectEvaluated(
  name: string,
  engine: Engine,
  [file, picks]: [ParametricFile, number[]],
) {
  const oracle = oracleOf(file);
  const [behaviour, taken] = BEHAVIOURS[name](file, oracle, picks);
  const evaluation = evaluate(modelOf(file), behaviour, { engine });
  const earned = oracle.valuesOf(taken, oracle.reachable);
  const unproven = epsilonOf(file) * oracle.duration;
  const size = Math.max(...earned.map(Math.abs));
  const ownError = oracle.error + 8 * Number.EPSILON * size * oracle.duration;
  const expectNear = (actual: number, expected: number, bound: number | null) =>
    expect(Math.abs(actual - expected)).toBeLessThanOrEqual((bound ?? unproven) + 2 * ownError);

  expect(evaluation.converged).toBe(true);
  expect(evaluation.errorBound ?? 0).toBeLessThanOrEqual(epsilonOf(file));
  for (const position of oracle.reachable) {
    const { state, isTerminal } = oracle.mdp.states[position];
    expectNear(evaluation.value(state), earned[position], evaluation.errorBound);
    const actions = isTerminal ? [] : [taken(state, oracle.mdp.horizon)].flat();
    expect(evaluation.actions(state).sort()).toEqual(actions.sort());
  }

  const { max, state, initial, errorBound } = evaluation.regret!;
  const regretAt = (position: number) => oracle.values()[position] - earned[position];
  expectNear(max, Math.max(...[...oracle.reachable].map(regretAt)), errorBound);
  const worst = oracle.states.findIndex((other) => JSON.stringify(other) === JSON.stringify(state));
  expectNear(max, regretAt(worst), errorBound);
  const { start } = oracle.mdp;
  if (!start) return expect([evaluation.initial, initial]).toEqual([undefined, undefined]);
  const mean = (of: (position: number) => number) =>
    sum(start.map(([at, weight]) => weight * of(at)));
  expectNear(
    evaluation.initial!.value,
    mean((at) => earned[at]),
    evaluation.errorBound,
  );
  expectNear(initial!, mean(regretAt), errorBound);
}
