import { describe, expect, it, test } from 'vitest';
import { parseStateFlag } from '../../src/cli/flags/state-flag.js';
import {
  defineModel,
  defineRule,
  evaluate,
  explain,
  fit,
  plan,
  policyRules,
  rulesToCsv,
  rulesToMarkdown,
} from '../../src/index.js';
import {
  KIOSK,
  kiosk,
  kioskByHand,
  NORTH,
  SHELVES,
  SOUTH,
  stateOf,
  totalOf,
} from '../support/kiosk.js';
import { csvRows, follow, markdownRows } from './rules/read-back.js';

const near = (value: number) => expect.closeTo(value, 8);

function bestOf(hand: ReturnType<typeof kioskByHand>, stock: number[], step: number) {
  return [...hand.actionsIn(stock, step)].sort(([, a], [, b]) => totalOf(b) - totalOf(a))[0]?.[0];
}

// Orders of 3 are possible only with the longer horizon, so that has more combinations.
describe.each([
  ['diagram', 4],
  ['tree', 2],
  ['table', 6],
] as const)('on the %s engine, with horizon %i', (engine, horizon) => {
  const hand = kioskByHand({ horizon });
  const options = { engine, horizon, allStates: true };

  it('explain splits the value of each combination, at each number of steps left', () => {
    for (let step = 0; step < horizon; step++) {
      const stock = [step % 3, 0];
      const { actions, value, action } = explain(kiosk, stateOf(stock), {
        ...options,
        stepsLeft: horizon - step,
      });
      const expected = hand.actionsIn(stock, step);
      expect(value).toEqual(near(totalOf(hand.valueOf(stock, step))));
      expect(action).toBe(bestOf(hand, stock, step));
      expect(actions.map(({ action }) => action).sort()).toEqual([...expected.keys()].sort());
      for (const { action, value, parts } of actions) {
        const wanted = expected.get(action)!;
        expect(value).toEqual(near(totalOf(wanted)));
        expect(parts).toEqual(
          Object.fromEntries(Object.entries(wanted).map(([name, part]) => [name, near(part)])),
        );
      }
    }
  });

  it('evaluate values acting at random, a saved policy, and their regret', () => {
    const random = kioskByHand({
      horizon,
      follow: (totals) => totals.map(() => 1 / totals.length),
    });
    const regrets = SHELVES.map(
      (stock) => totalOf(hand.valueOf(stock, 0)) - totalOf(random.valueOf(stock, 0)),
    );
    const evaluation = evaluate(kiosk, 'random', options);
    for (const stock of SHELVES) {
      expect(evaluation.value(stateOf(stock))).toEqual(near(totalOf(random.valueOf(stock, 0))));
      expect(evaluation.actions(stateOf(stock))).toEqual([...hand.actionsIn(stock, 0).keys()]);
    }
    expect(evaluation.regret!.max).toEqual(near(Math.max(...regrets)));
    const saved = evaluate(kiosk, plan(kiosk, options).policy, options);
    expect(saved.initial!.value).toEqual(near(totalOf(hand.valueOf([1, 1], 0))));
    expect(saved.regret!.max).toEqual(near(0));
  });
});

test('explain knows a state that is terminal only in later steps', () => {
  const at = (stepsLeft: number) => explain(kiosk, stateOf([3, 3]), { stepsLeft, allStates: true });
  expect(at(3).actions.map(({ action }) => action)).toEqual(['sell']);
  expect(at(2)).toMatchObject({ actions: [], value: -1.5 });
});

test('explain takes a final reward whose horizon is an option', () => {
  const model = defineModel({
    variables: { n: { min: 0, max: 5 } },
    actions: { up: { effects: { n: 'min(n + 1, 5)' }, cost: 1 } },
    finalReward: '10 * n',
    discount: 0.5,
  });
  const [{ parts }] = explain(model, { n: 1 }, { horizon: 3, stepsLeft: 2 }).actions;
  expect(parts).toEqual({ cost: near(-1.5), 'final reward': near(30 / 4) });
});

test('evaluate names an action that only a later step forbids', () => {
  const model = defineModel({
    variables: { lit: 'boolean' },
    actions: { early: { when: 'step < 2' }, late: {} },
    horizon: 3,
  });
  expect(() => evaluate(model, defineRule(model, 'early'))).toThrow(
    /chooses "early" in the state lit=\w+ at step 2, where/,
  );
});

describe('fit', () => {
  const state = stateOf([0, 0]);

  it('finds the weight at which an action wins, under a horizon with other combinations', () => {
    const horizon = 2;
    const bestAt = (weight: number) => bestOf(kioskByHand({ horizon, weight }), [0, 0], 0);
    expect(bestAt(KIOSK.goals.space.weight)).not.toBe('sell');
    const result = fit(kiosk, [{ state, action: 'sell' }], { horizon });
    const weight = result.found ? result.weights.space : NaN;
    expect([bestAt(weight), bestAt(weight * 0.999) === 'sell']).toEqual(['sell', false]);
  });

  it('reads a combination with spaces or in another order, and refuses one that the first step forbids', () => {
    const prefer = (action: string) => fit(kiosk, [{ state, action }]);
    const best = bestOf(kioskByHand(), [0, 0], 0);
    expect(prefer(best.replace(/[=,]/g, ' $& '))).toMatchObject({ found: true, distance: 0 });
    expect(prefer(best.replace(/\((.*),(.*)\)/, '($2, $1)'))).toMatchObject({ distance: 0 });
    expect(() => prefer('order(q=2,to=north)')).toThrow('is not allowed in the state');
    expect(() => prefer('order(q=3,to=north)')).toThrow('is not allowed in the state');
    expect(() => prefer('order(q=1,to=nort)')).toThrow('Unknown action');
  });
});

test('tables of rules name members and combinations plainly, and give the best action', () => {
  const hand = kioskByHand();
  const table = policyRules(plan(kiosk, { allStates: true }).policy, { stepsLeft: 'all' });
  expect(rulesToMarkdown(table)).toContain(`| ${NORTH} | ${SOUTH} |`);
  expect(rulesToMarkdown(table)).toContain('| order(q=1,to=south) |');
  for (const rows of [markdownRows(rulesToMarkdown(table)), csvRows(rulesToCsv(table))]) {
    for (const stock of SHELVES) {
      for (let step = 0; step < 4; step++) {
        const state = { ...stateOf(stock), 'steps left': 4 - step };
        expect(follow(rows, state)).toBe(bestOf(hand, stock, step));
      }
    }
  }
});

test.each(['stock[1,north]=2,stock[1,south]=0', 'stock[1, south] = 0, stock[ 1, north ]=2'])(
  '--state reads %s',
  (text) => {
    expect(parseStateFlag(text, kiosk.parts.signature.space)).toEqual(stateOf([2, 0]));
  },
);
