import { describe, expect, test } from 'vitest';
import {
  actionValues,
  defineModel,
  explain,
  parsePolicy,
  plan,
  PolicyError,
  QueryError,
  serializePolicy,
} from '../../src/index.js';
import { arbitraryPolicy } from '../support/anytime-policy.js';
import { CLIFF, orderValues, shop, SHOP_STATES } from '../support/shop.js';

const closeTo = (values: object, digits: number) =>
  Object.fromEntries(
    Object.entries(values).map(([name, it]) => [name, expect.closeTo(it, digits)]),
  );

describe.each(['diagram', 'table'] as const)('on a %s', (engine) => {
  test.each([
    [{}, undefined],
    [{ horizon: 4 }, 1],
    [{ horizon: 4 }, 3],
    [{ objective: 'average' }, undefined],
  ] as const)('action values are one step ahead of the policy: %j, %s', (options, stepsLeft) => {
    const model = shop();
    const policy = parsePolicy(serializePolicy(plan(model, { ...options, engine }).policy));
    const covered = SHOP_STATES.filter((state) => policy.covers(state));
    expect(covered).toHaveLength(8);
    for (const state of covered) {
      const gain = policy.objective === 'average' ? policy.gain(state) : 0;
      const later = (next) =>
        stepsLeft === 1 ? 0 : policy.value(next, stepsLeft && stepsLeft - 1) - gain;
      const found = actionValues(model, policy, state, stepsLeft);
      expect(Object.fromEntries(found.map(({ action, value }) => [action, value]))).toEqual(
        closeTo(orderValues(state, later, policy.discount), 9),
      );
      expect(policy.actions(state, stepsLeft)).toContain(found[0].action);
      expect(found).toEqual(found.toSorted((a, b) => b.value - a.value));
    }

    const [fresh, saved] = [options, { policy }].map((given) =>
      explain(model, covered[2], { ...given, stepsLeft }),
    );
    expect(saved.decidedBy).toEqual(fresh.decidedBy);
    expect(saved.actions).toEqual(
      fresh.actions.map((it) => ({
        ...it,
        ...closeTo({ value: it.value, ...(it.gain && { gain: it.gain }) }, 3),
        parts: closeTo(it.parts, 3),
      })),
    );
  });

  test('an action that risks a state without a value is worth minus infinity', () => {
    const model = defineModel(CLIFF);
    const { policy } = plan(model, { engine });
    const expected = [
      { action: 'walk', value: -3 },
      { action: 'jump', value: -Infinity },
    ];
    expect(actionValues(model, policy, { at: 'edge' })).toEqual(expected);
    expect(explain(model, { at: 'edge' }, { policy }).actions).toMatchObject(expected);
    expect(actionValues(model, policy, { at: 'home' })).toEqual([]);
    expect(() => actionValues(model, policy, { at: 'pit' })).toThrow(QueryError);
  });

  test('a policy for other parameters is refused, also where its own action hides that', () => {
    const { policy } = plan(shop(), { engine });
    const full = { stock: 3, busy: false };
    for (const other of [{ fee: 2 }, { shelf: 4 }, { room: 5 }]) {
      expect(() => actionValues(shop(other), policy, full)).toThrow(PolicyError);
      expect(() => explain(shop(other), full, { policy })).toThrow(PolicyError);
    }
    expect(() => explain(shop(), full, { policy, discount: 0.5 })).toThrow(/discount 0.8, not 0.5/);
  });
});

test('a saved policy explains the states that the start cannot reach, if it has them', () => {
  const state = { stock: 4, busy: true };
  const { policy } = plan(shop(), { allStates: true });
  const [{ parts }] = explain(shop(), state, { allStates: true }).actions;
  expect(explain(shop(), state, { policy }).actions[0].parts).toEqual(closeTo(parts, 3));
  expect(() => explain(shop(), state, { policy: plan(shop()).policy })).toThrow(/--all-states/);
});

test('a policy that is not exact says so', () => {
  const [model, [state]] = [shop(), SHOP_STATES];
  expect(() => actionValues(model, arbitraryPolicy(model), state)).toThrow(
    /An anytime policy has no exact/,
  );
  const { policy } = plan(model, { maxIterations: 1 });
  expect(explain(model, state, { policy }).shortfall?.cause).toMatch(/before it had converged/);
});
