import { expect, vi } from 'vitest';
import { TableCosts } from '../../src/engines/cost-model.js';
import {
  defineModel,
  defineRule,
  evaluate,
  plan,
  type PlanOptions,
  type PlanResult,
} from '../../src/index.js';
import { Listing } from '../../src/planning/objectives/listing.js';
import type { CyclicModel } from '../support/generator/cyclic-models.js';
import {
  type Fate,
  fatesOf,
  type Move,
  optimumOf,
  reachableFrom,
  worthOf,
} from '../support/oracle/every-policy.js';
import { Rational, sumOf } from '../support/oracle/rational.js';

// What is promised at discount 1, held against every deterministic policy.

export const OBJECTIVES = ['total', 'shortest-path', 'average'] as const;
export const REPRESENTATIONS = ['diagram', 'tree', 'sparse', 'dense', 'sequence'] as const;
type Objective = (typeof OBJECTIVES)[number];
type Representation = (typeof REPRESENTATIONS)[number];

const EPSILON = 1e-5;
/** The oracle's fractions are rounded to be compared. */
const roundingOf = (value: number) => 2 ** -51 * Math.abs(value);

function on<T>(representation: Representation, task: (engine: PlanOptions['engine']) => T) {
  if (representation !== 'sparse' && representation !== 'dense') return task(representation);
  const spies = [
    vi.spyOn(TableCosts.prototype, 'isSequenceCheapest').mockReturnValue(false),
    vi.spyOn(TableCosts.prototype, 'cheapestOfOthers').mockImplementation(function (
      this: TableCosts,
    ) {
      return representation === 'dense' ? this.dense() : this.sparse;
    }),
  ];
  try {
    return task('table');
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

/** As if the states were too many to list, so that an engine's own proofs must do. */
export function unlisted<T>(task: () => T) {
  const spy = vi.spyOn(Listing, 'of').mockReturnValue(undefined);
  try {
    return task();
  } finally {
    spy.mockRestore();
  }
}

/** The right answers to one model under one objective. */
export class Answers {
  readonly optimum: number[];
  readonly planned: number[];
  readonly finite: number[];
  /** What the error must say, if the model has no answer. */
  readonly refusal?: RegExp;

  constructor(
    readonly model: CyclicModel,
    readonly objective: Objective,
    policies: Fate[][],
  ) {
    const { process, start } = model;
    const optimum = (this.optimum = optimumOf(policies, objective));
    this.planned = [...(start === undefined ? process.keys() : reachableFrom(start, process))];
    this.finite = this.planned.filter((state) => optimum[state] > -Infinity);
    if (objective === 'average') return;
    const isOn = (cycle: string, state: number) =>
      policies.some((fates) => fates[state].cycle === cycle);
    // For a shortest path, a cycle counts only if it can be left for a sure end.
    const counted = objective === 'total' ? this.planned : this.finite;
    if (counted.some((state) => isOn('gains', state)))
      this.refusal = /grow without end|do not settle/;
    else if (
      objective === 'total' &&
      this.planned.some((state) => optimum[state] < 0 && isOn('swings', state))
    )
      this.refusal = /swing without end|do not settle/;
    else if (this.finite.length === 0 || optimum[start ?? -1] === -Infinity)
      this.refusal = /fall without end|is minus infinity/;
  }
}

function expectWithin(bound: number | null, value: number, truth: number, what: string) {
  expect(Math.abs(value - truth), `the error of ${what}`).toBeLessThanOrEqual(
    (bound ?? Infinity) + roundingOf(truth),
  );
}

/** The first of the listed actions in every state, the last, and two that differ from state to state. */
const PICKS = [
  () => 0,
  () => -1,
  (state: number) => state,
  (state: number) => (state * state + 1) >> 1,
];

function expectPolicyEarns({ policy, lossBound, warnings }: PlanResult, answers: Answers) {
  const { model, objective, optimum, finite } = answers;
  const listed = model.process.map((moves, state) => {
    if (!finite.includes(state) || !moves[0].action) return [moves[0]];
    return policy
      .actions(model.states[state])
      .map((name) => moves.find(({ action }) => action === name)!);
  });
  const picks = listed.every((moves) => moves.length === 1) ? PICKS.slice(0, 1) : PICKS;
  for (const pick of picks) {
    const fates = fatesOf(listed.map((moves, state) => moves.at(pick(state) % moves.length)!));
    for (const state of finite)
      expectWithin(
        lossBound,
        worthOf(fates[state], objective),
        optimum[state],
        `what the policy earns in ${state}`,
      );
    if (objective === 'average') continue;
    const mayNeverEnd = (model.start === undefined ? finite : [model.start]).some(
      (state) => fates[state].ahead.size > 0,
    );
    if (mayNeverEnd) expect(warnings?.join()).toMatch(/may never reach a terminal state/);
  }
}

/** Returns the result, unless the model is rightly refused. Its bounds are true, but may be wide. */
export function expectPlanned(
  answers: Answers,
  representation: Representation,
  options: PlanOptions = {},
) {
  const { model, objective, optimum, planned, finite, refusal } = answers;
  const run = () =>
    on(representation, (engine) =>
      plan(defineModel(model.file as never), { ...options, engine, objective }),
    );
  if (refusal) return void expect(run).toThrow(refusal);
  const result = run();
  const { policy, errorBound } = result;
  if (representation === 'sparse' || representation === 'dense')
    expect(result.engineReason).toContain(representation);
  expect(result.converged).toBe(errorBound !== null && errorBound <= EPSILON);
  if (errorBound === null) return result;
  expect(result.plannedStates).toBe(planned.length);
  expect(result.minusInfinityStates ?? 0).toBe(planned.length - finite.length);
  for (const at of planned) {
    const state = model.states[at];
    if (!finite.includes(at)) expect(() => policy.value(state)).toThrow(/minus infinity/);
    else
      expectWithin(
        errorBound,
        objective === 'average' ? policy.gain(state) : policy.value(state),
        optimum[at],
        `state ${at}`,
      );
  }
  expectPolicyEarns(result, answers);
  return result;
}

/** Acting at random, or a rule that takes another of the allowed actions in each state. */
export function fixedPolicyIn({ process, states }: CyclicModel, kind: 'random' | 'rule') {
  const mean = (terms: Rational[]) => sumOf(terms).over(Rational.of(terms.length));
  const moves = process.map((own, state): Move => {
    if (kind === 'rule') return own[(state + 1) % own.length];
    return {
      action: own[0].action,
      reward: mean(own.map(({ reward }) => reward)),
      chances: process.map((_, next) => mean(own.map(({ chances }) => chances[next]))),
    };
  });
  const cases = moves.map(({ action = 'a0' }, at) => {
    const tests = Object.entries(states[at]).map(([name, value]) => `${name} == ${value}`);
    return `${tests.join(' && ')} ? ${action} : `;
  });
  return { fates: fatesOf(moves), rule: kind === 'rule' ? `${cases.join('')}a0` : undefined };
}

/** The model must have an optimum, which an evaluation is compared with. */
export function expectEvaluated(
  { model, objective }: Answers,
  { fates, rule }: ReturnType<typeof fixedPolicyIn>,
  representation: Representation,
) {
  const { optimum: earned, planned, finite, refusal } = new Answers(model, objective, [fates]);
  const defined = defineModel(model.file as never);
  const run = () =>
    on(representation, (engine) =>
      evaluate(defined, rule ? defineRule(defined, rule) : 'random', { engine, objective }),
    );
  if (refusal) return void expect(run).toThrow(refusal);
  const evaluation = run();
  for (const at of planned) {
    const state = model.states[at];
    if (!finite.includes(at)) expect(() => evaluation.value(state)).toThrow(/minus infinity/);
    else if (objective !== 'average')
      expectWithin(evaluation.errorBound, evaluation.value(state), earned[at], `state ${at}`);
    else {
      expectWithin(evaluation.errorBound, evaluation.gain(state), earned[at], `state ${at}`);
      const bias = fates[at].bias.toNumber();
      if (evaluation.converged)
        expectWithin(
          1e-4 * (1 + Math.abs(bias)),
          evaluation.value(state),
          bias,
          `the bias of ${at}`,
        );
    }
  }
  return evaluation;
}
