import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { exactSteps } from '../../../src/analysis/forecast/exact.js';
import {
  forecast,
  type Forecast,
  type ForecastOptions,
} from '../../../src/analysis/forecast/forecast.js';
import { questionOf } from '../../../src/analysis/forecast/question.js';
import { readRule } from '../../../src/formats/json/questions.js';
import { type Model, plan } from '../../../src/index.js';
import { UNMETERED } from '../../../src/support/meter.js';
import { type Behaviour, fixedPolicyOf } from '../../../src/policy/fixed/behaviour.js';
import { ENGINES } from '../../../src/engines/registry.js';
import { checkOnModels, type Models } from '../../properties/cases.js';
import { modelOf, oracleOf } from '../../properties/guarantees.js';
import { NO_TIME_LIMIT } from '../../support/check-property.js';
import { sum } from '../../support/combinations.js';
import type { ParametricFile, State } from '../../support/model-file.js';
import { type FlatMdp, statesAt } from '../../support/oracle/flat-mdp.js';
import { type Act, equality, ruleFormula } from '../../support/oracle/rule-formula.js';

const cases = (models: Models) =>
  fc.record({
    file: models(),
    picks: fc.noBias(fc.array(fc.nat(999), { minLength: 4, maxLength: 4 })),
    engine: fc.constantFrom(...ENGINES.names),
  });

const atRandom: Act = ({ choices }) => choices.map(({ action }) => [action, 1 / choices.length]);

/** A start, a number of steps and an event for a model, and their forecast by listing all states. */
function setting(file: ParametricFile, picks: number[]) {
  const { mdp } = oracleOf(file);
  const { states, discount, horizon = Infinity } = mdp;
  const start = mdp.start && picks[0] % 3 > 0 ? undefined : picks[0] % states.length;
  const steps = Math.min(1 + (picks[1] % 6), horizon);
  const names = [...mdp.variables.keys()];
  const name = names[picks[2] % names.length];
  const value = states[picks[3] % states.length].state[name];

  function listed(act: Act) {
    let paths = (start === undefined ? mdp.start! : [[start, 1]]).map(([at, chance]) => ({
      ...{ at, chance },
      ...{ happened: false, paid: false },
    }));
    let cumulativeReward = 0;
    return Array.from({ length: steps + 1 }, (_, step) => {
      const stepsLeft = mdp.horizon && horizon - step;
      const stage = statesAt(mdp, stepsLeft);
      const now = paths.map((path) => ({
        ...path,
        happened: path.happened || states[path.at].state[name] === value,
      }));
      const merged = new Map<string, (typeof paths)[number]>();
      const go = (at: number, chance: number, happened: boolean, paid: boolean) => {
        const key = `${at} ${happened} ${paid}`;
        merged.set(key, { at, happened, paid, chance: chance + (merged.get(key)?.chance ?? 0) });
      };
      let reward = 0;
      for (const { at, chance, happened, paid } of now) {
        if (paid || step === horizon || stage[at].isTerminal) {
          if (!paid) reward += chance * (step < horizon ? stage[at].reward : mdp.finalRewards[at]);
          go(at, chance, happened, true);
          continue;
        }
        for (const [action, share] of act(stage[at], stepsLeft)) {
          const choice = stage[at].choices.find((known) => known.action === action)!;
          reward += chance * share * choice.reward;
          for (const [to, p] of choice.next) go(to, chance * share * p, happened, false);
        }
      }
      paths = [...merged.values()];
      cumulativeReward += discount ** step * reward;
      const chanceOf = (holds: (path: (typeof now)[number]) => boolean) =>
        sum(now.filter(holds).map(({ chance }) => chance));
      return {
        rewards: [reward, cumulativeReward],
        // Where `terminal` may read the step, brute force does not list it for the horizon.
        ended:
          mdp.byStep && step === horizon
            ? undefined
            : chanceOf(({ at, paid }) => paid || stage[at].isTerminal),
        chances: [
          chanceOf(({ happened }) => happened),
          ...names.flatMap((own) =>
            mdp.variables.get(own)!.map((v) => chanceOf(({ at }) => states[at].state[own] === v)),
          ),
        ],
      };
    });
  }

  function expectAgreement(found: Forecast['steps'], act: Act, tolerance: number) {
    const expected = listed(act);
    expect(found.map(({ step }) => step)).toEqual([...expected.keys()]);
    for (const { step, variables, reward, cumulativeReward, event, ended } of found) {
      const marginals = names.flatMap((own) =>
        mdp.variables.get(own)!.map((v) => variables[own].probability(v)),
      );
      const gap = (numbers: number[], wanted: number[]) =>
        Math.max(...numbers.map((number, at) => Math.abs(number - wanted[at])));
      expect(Math.abs(ended - (expected[step].ended ?? ended))).toBeLessThan(tolerance);
      expect(gap([event!, ...marginals], expected[step].chances)).toBeLessThan(tolerance);
      expect(gap([reward, cumulativeReward], expected[step].rewards)).toBeLessThanOrEqual(
        2 * tolerance * (step + 1) * mdp.rewardSize,
      );
    }
  }

  const state: State | undefined = start === undefined ? undefined : states[start].state;
  return { mdp, options: { steps, state, event: equality(name, value) }, expectAgreement };
}

/** In each state, the first allowed action with chance 1/4 and else the last. */
function ruleFor(mdp: FlatMdp) {
  const act: Act = ({ choices }) =>
    choices.length === 1
      ? [[choices[0].action, 1]]
      : [
          [choices[0].action, 0.25],
          [choices.at(-1)!.action, 0.75],
        ];
  return { act, text: JSON.stringify(ruleFormula(mdp, act)) };
}

/** Small models are always listed, so graphs must be asked for. */
function onGraphs(model: Model, options: ForecastOptions) {
  const question = questionOf(model, options);
  return [...exactSteps(question, fixedPolicyOf(model, options.policy!), 'graph', UNMETERED)];
}

/** Holds each of the three methods to brute force. */
function expectAll(
  file: ParametricFile,
  picks: number[],
  choose: (model: Model, mdp: FlatMdp, isElsewhere: boolean) => [Behaviour, Act],
) {
  const { mdp, options, expectAgreement } = setting(file, picks);
  const model = modelOf(file);
  const [policy, act] = choose(model, mdp, options.state !== undefined);
  const listed = forecast(model, { ...options, policy });
  expect(listed.exact).toBe(true);
  expectAgreement(listed.steps, act, 1e-12);
  expectAgreement(onGraphs(model, { ...options, policy }), act, 1e-12);
  const sampled = forecast(model, { ...options, policy, method: 'sample', samples: 2000 });
  // By Hoeffding's bound, a chance from 2,000 paths is off by 0.07 less than once in 1e8 times.
  expectAgreement(sampled.steps, act, 0.07);
}

describe('a forecast, against brute force', NO_TIME_LIMIT, () => {
  it('follows random actions', () => {
    checkOnModels(50, cases, ({ file, picks }) =>
      expectAll(file, picks, () => ['random', atRandom]),
    );
  });

  it('follows the policy of each engine, by the steps left', () => {
    checkOnModels(50, cases, ({ file, picks, engine }) =>
      expectAll(file, picks, (model, _, allStates) => {
        const { policy } = plan(model, { engine, allStates });
        return [policy, ({ state }, stepsLeft) => [[policy.action(state, stepsLeft)!, 1]]];
      }),
    );
  });

  it('follows a rule with chances', () => {
    checkOnModels(25, cases, ({ file, picks }) =>
      expectAll(file, picks, (model, mdp) => {
        const { act, text } = ruleFor(mdp);
        return [readRule(model, { text }), act];
      }),
    );
  });
});

it('plans by default, and earns the optimal value by the horizon', NO_TIME_LIMIT, () => {
  checkOnModels(
    30,
    (models) => fc.tuple(models({ horizon: true }), fc.nat(999)),
    ([file, pick]) => {
      const oracle = oracleOf(file);
      const start = pick % oracle.states.length;
      const { exact, steps } = forecast(modelOf(file), {
        steps: oracle.mdp.horizon!,
        state: oracle.states[start],
      });
      expect(exact).toBe(true);
      const loss = Math.abs(steps.at(-1)!.cumulativeReward - oracle.values()[start]);
      expect(loss).toBeLessThanOrEqual(1e-9 * oracle.mdp.horizon! * oracle.mdp.rewardSize);
    },
  );
});
