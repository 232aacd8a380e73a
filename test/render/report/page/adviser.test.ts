import { describe, expect, it, test } from 'vitest';
import { plan, type PlanOptions } from '../../../../src/index.js';
import { problemOf } from '../../../../src/problem/problem.js';
import { packPolicy } from '../../../../src/render/report/pack-policy.js';
import { UNMETERED } from '../../../../src/support/meter.js';
import { Adviser } from '../../../../src/render/report/page/adviser.js';
import { policySection } from '../../../../src/render/report/policy-section.js';
import { fewestSteps } from '../../../../src/render/report/stages.js';
import { hasProvenBounds, modelOf } from '../../../properties/guarantees.js';
import { checkProperty, NO_TIME_LIMIT } from '../../../support/check-property.js';
import { upTo } from '../../../support/combinations.js';
import { chores, lamps } from '../../../support/families.js';
import { randomModels } from '../../../support/generator/random-models.js';
import { KIOSK, kioskByHand, SHELVES, totalOf } from '../../../support/kiosk.js';
import type { ModelFile, State } from '../../../support/model-file.js';
import { Oracle } from '../../../support/oracle/oracle.js';

/** The page's view of a plan: what is left of it after JSON. */
function pageOf(file: ModelFile, options: PlanOptions = {}, room?: number) {
  const model = modelOf(file);
  const { policy } = plan(model, options);
  const packing = packPolicy(policy, problemOf(model, options), UNMETERED, room);
  const packed = packing.packed && JSON.parse(JSON.stringify(packing.packed));
  const indicesOf = (state: State) =>
    model.variables.map(({ name, values }) => values.indexOf(state[name]));
  const adviser = packed && new Adviser(model.variables, packed);
  return { policy, packing, packed, indicesOf, adviser: adviser as Adviser };
}

describe.each(['diagram', 'tree', 'table'] as const)(
  'on the %s engine',
  NO_TIME_LIMIT,
  (engine) => {
    it('the page gives the action values of brute force, and nothing where no plan was made', () => {
      checkProperty(40, randomModels().filter(hasProvenBounds), (file) => {
        const oracle = new Oracle(file);
        const { policy, adviser, indicesOf } = pageOf(file, { engine });
        const names = policy.actionNames;
        for (const stepsLeft of oracle.stages) {
          oracle.states.forEach((state, position) => {
            const advice = adviser.advise(indicesOf(state), stepsLeft);
            if (!oracle.reachable.has(position)) return expect(advice).toBeUndefined();
            const { best, value, actionValues = [] } = advice!;
            expect(best.map((action) => names[action])).toEqual(policy.actions(state, stepsLeft));
            expect(value).toBe(policy.value(state, stepsLeft));
            const expected = oracle.actionValues(position, stepsLeft);
            const allowed = names.filter((_, action) => typeof actionValues[action] === 'number');
            expect(allowed).toEqual([...expected.keys()]);
            for (const [name, worth] of expected) {
              const error = Math.abs(actionValues[names.indexOf(name)]! - worth);
              expect(error).toBeLessThanOrEqual(policy.errorBound! + oracle.error);
            }
          });
        }
      });
    });

    it('the nearest planned state is as near as any', () => {
      checkProperty(15, randomModels(), (file) => {
        const { states, reachable } = new Oracle(file);
        const { adviser, indicesOf } = pageOf(file, { engine });
        const planned = [...reachable].map((position) => indicesOf(states[position]));
        for (const state of states
          .filter((_, position) => !reachable.has(position))
          .map(indicesOf)) {
          const distance = (other: number[]) =>
            other.filter((index, at) => index !== state[at]).length;
          const nearest = adviser.nearestPlanned(state);
          expect(planned).toContainEqual(nearest);
          expect(distance(nearest)).toBe(Math.min(...planned.map(distance)));
        }
      });
    });
  },
);

test('all tied actions are given where their sets are too many to list', () => {
  const { file, allBut } = chores(24);
  const { policy, adviser, indicesOf } = pageOf(file as ModelFile, { engine: 'diagram' });
  expect(policy.stage().ties).toBeDefined();
  expect(adviser.advise(indicesOf(allBut([1, 5, 9])))!.best).toEqual([1, 5, 9]);
});

test('draws that each move one variable are not multiplied out', () => {
  const each = (entry: (i: number) => [string, unknown]) => Object.fromEntries(upTo(40).map(entry));
  const file = {
    variables: each((i) => [`x${i}`, 'boolean']),
    draws: each((i) => [`coin${i}`, 'boolean']),
    dynamics: {
      ...each((i) => [`coin${i}`, { chance: 0.25 }]),
      ...each((i) => [`x${i}`, `coin${i}`]),
    },
    actions: { wait: {} },
    reward: 'x0 + x39',
    discount: 0.5,
  };
  const { adviser } = pageOf(file as ModelFile);
  // Each later step pays 0.5 on average, and the discounts of those steps add up to 1.
  expect(adviser.advise(new Array(40).fill(0))!.actionValues![0]).toBeCloseTo(0.5, 4);
});

test('with less room, the page says what it lacks and is right about the rest', async () => {
  const file = lamps(5, 6).file as ModelFile;
  const oracle = new Oracle(file);
  const said = new Set<string>();
  for (const room of [10, 400, 3000, 5000, 7000, 1e6]) {
    const { policy, packing, packed, adviser, indicesOf } = pageOf(file, {}, room);
    const { omissions = [] } = await policySection(policy, packing, [0, 0, 0, 0, 0]);
    const text = omissions.filter(Boolean).join(' ');
    said.add(text.replace(/\d+/g, 'N'));
    if (!packed) continue;
    expect(JSON.stringify(packed).length).toBeLessThan(room + 200);
    const fewestValued = /values of actions are left out/.test(text)
      ? Infinity
      : Number(/values only with at least (\d+)/.exec(text)?.[1] ?? 1);
    for (let stepsLeft = fewestSteps(packed); stepsLeft <= 6; stepsLeft++) {
      const { best, actionValues } = adviser.advise(indicesOf(oracle.states[7]), stepsLeft)!;
      expect(best).toEqual([1]);
      if (stepsLeft >= fewestValued) {
        expect(actionValues![1]).toBeCloseTo(oracle.values(stepsLeft)[7], 9);
      } else expect(actionValues).toBeUndefined();
    }
  }
  expect([...said]).toEqual([
    expect.stringContaining('no form'),
    expect.stringMatching(/^The form answers only with at least N steps.*are left out/),
    expect.stringMatching(/^The values of actions are left out/),
    expect.stringContaining('values only with at least N steps'),
    '',
  ]);
});

test.each([
  ['diagram', 4],
  ['table', 6],
] as const)(
  'on the %s engine with horizon %i, the page knows the step, distributions and the final reward',
  (engine, horizon) => {
    const hand = kioskByHand({ horizon });
    const { policy, adviser } = pageOf(KIOSK as never, { engine, horizon, allStates: true });
    for (const stock of SHELVES) {
      for (const step of upTo(horizon)) {
        const { actionValues = [] } = adviser.advise(stock, horizon - step)!;
        const allowed = actionValues.flatMap((value, at) =>
          value === null ? [] : [[policy.actionNames[at], value]],
        );
        const expected = [...hand.actionsIn(stock, step)];
        expect(allowed).toEqual(
          expected.map(([name, parts]) => [name, expect.closeTo(totalOf(parts), 8)]),
        );
      }
    }
  },
);
