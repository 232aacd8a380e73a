import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import { defineModel, type Model, type PlanResult, type Policy } from '../../src/index.js';
import type { ParametricFile } from '../support/model-file.js';
import { Oracle } from '../support/oracle/oracle.js';
import { remembered } from '../support/remembered.js';

/** What a planner's answers are held against. */
export interface Standard {
  oracle: Oracle;
  /** The positions of the states that must have an answer. */
  planned: ReadonlySet<number>;
  stages: readonly (number | undefined)[];
}

export const modelOf = remembered((file: ParametricFile): Model => defineModel(file as never));
export const oracleOf = remembered((file: ParametricFile) => new Oracle(file));

export const epsilonOf = ({ epsilon = 1e-5 }: ParametricFile) => epsilon;

export const hasProvenBounds = ({ discount, horizon }: ParametricFile) =>
  discount !== 1 || horizon !== undefined;

export function standardOf(oracle: Oracle, allStates = false): Standard {
  const planned = allStates ? new Set(oracle.states.keys()) : oracle.reachable;
  return { oracle, planned, stages: oracle.stages };
}

/** Every question that a policy must answer. */
export function questions({ oracle, planned, stages }: Standard) {
  return stages.flatMap((stepsLeft) =>
    [...planned].map((position) => ({ position, state: oracle.states[position], stepsLeft })),
  );
}

export function expectValuesWithin(bound: number, policy: Policy, standard: Standard) {
  const { oracle } = standard;
  const wrong = questions(standard)
    .map(({ position, state, stepsLeft }) => ({
      state,
      stepsLeft,
      value: policy.value(state, stepsLeft),
      optimum: oracle.values(stepsLeft)[position],
    }))
    .find(({ value, optimum }) => !(Math.abs(value - optimum) <= bound + oracle.error));
  expect(wrong, `a value that is off by more than ${bound}`).toBeUndefined();
}

/** Whichever of its tied actions a user takes: the first, or the last. */
export function expectLossWithin(bound: number, policy: Policy, { oracle, planned }: Standard) {
  for (const tie of [0, -1]) {
    const earned = oracle.valuesOf((state, left) => policy.actions(state, left).at(tie), planned);
    const losses = [...planned].map((position) => oracle.values()[position] - earned[position]);
    expect(Math.max(...losses), 'the loss').toBeLessThanOrEqual(bound + oracle.error);
  }
}

/** All optimal actions, in the model's order, and none that loses more than epsilon. */
export function expectOptimalActions(epsilon: number, policy: Policy, standard: Standard) {
  const { oracle } = standard;
  for (const { position, state, stepsLeft } of questions(standard)) {
    const given = policy.actions(state, stepsLeft);
    const optimal = oracle.actionsWithin(0, position, stepsLeft);
    const expected = oracle
      .actionsWithin(epsilon, position, stepsLeft)
      .filter((action) => optimal.includes(action) || given.includes(action));
    const first = policy.action(state, stepsLeft);
    // `expect` takes longer than the question, so it is left to describe a difference.
    if (first === expected[0] && isDeepStrictEqual(given, expected)) continue;
    const place = `${JSON.stringify(state)}, steps left: ${stepsLeft}`;
    expect([first, given], place).toEqual([expected[0], expected]);
  }
}

/** Both bounds exist, and are true. */
export function expectTrueBounds(result: PlanResult, standard: Standard) {
  const { policy, errorBound, lossBound } = result;
  expect([errorBound, lossBound]).not.toContain(null);
  expect(policy.errorBound).toBe(errorBound);
  expectValuesWithin(errorBound!, policy, standard);
  expectLossWithin(lossBound!, policy, standard);
}

/** All that a converged result promises about values and actions. */
export function expectSolved(file: ParametricFile, result: PlanResult, standard: Standard) {
  const epsilon = epsilonOf(file);
  expect([result.converged, result.stoppedBy]).toEqual([true, undefined]);
  expectTrueBounds(result, standard);
  expect(result.errorBound).toBeLessThanOrEqual(epsilon);
  expectOptimalActions(epsilon, result.policy, standard);
}
