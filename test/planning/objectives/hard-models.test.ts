import { describe, expect, it } from 'vitest';
import { defineModel, plan, type PlanResult } from '../../../src/index.js';

const planned = (file: object, options: object = {}) =>
  plan(defineModel({ discount: 1, ...file } as never), options);
const range = (max: number, min = 0) => ({ min, max });
const AVERAGE = { objective: 'average' };

function expectProven(
  { converged, errorBound }: PlanResult,
  value: number | undefined,
  truth: number,
) {
  expect(converged).toBe(true);
  expect(Math.abs(value! - truth)).toBeLessThanOrEqual(errorBound! + 2 ** -51 * Math.abs(truth));
}

describe('stiff chains', () => {
  it.each([1e-9, 1e-15])('solves a cycle that is left with a chance of %d', (p) => {
    const leaving = (chance: number, end: number) => ({
      chance: { '1 - s': 1 - chance, [end]: chance },
    });
    const file = {
      variables: { s: range(3) },
      actions: {
        wait: {},
        go: { effects: { s: { if: 's == 0', then: leaving(p, 2), else: leaving(3 * p, 3) } } },
      },
      terminal: 's >= 2',
      reward: 's == 2',
      initial: { s: 0 },
    };
    for (const engine of ['table', 'diagram']) {
      const result = planned(file, { engine });
      expectProven(result, result.initial!.value, 1 / (4 - 3 * p));
      expect(result.initial!.actions).toEqual(['go']);
    }
  });

  // Haddad and Monmege's chain, whose runs last about 2 to the power of the side.
  it.each([30, 1000])('has the right value where an end takes %d lucky steps in a row', (side) => {
    const onwards = { chance: { 'x > 0 ? x + 1 : x - 1': 0.5, 0: 0.5 } };
    const { initial, converged, errorBound } = planned({
      variables: { x: range(side, -side) },
      actions: {
        go: {
          effects: { x: { if: 'x == 0', then: { chance: { 1: 0.7, '-1': 0.3 } }, else: onwards } },
        },
      },
      terminal: `abs(x) == ${side}`,
      reward: `x == ${side}`,
      initial: { x: 0 },
    });
    expect(initial!.value).toBeCloseTo(0.7, 12);
    expect(converged).toBe(errorBound !== null);
    if (side === 30) expect(converged).toBe(true);
  });
});

describe('cycles whose rewards cancel', () => {
  it('finds the values where rounding makes one seem to gain', () => {
    const move = (reward: string, ...cases: unknown[]) => ({
      reward,
      effects: { state: { switch: 'state', cases: { ...cases }, default: 3 } },
    });
    const to = (chance: object) => ({ chance });
    const file = {
      parameters: {
        first: [0, 1.02, -1.7, 0],
        second: [0, 1.36, 0, 0],
        third: [-1.36, 0, -1.7, 0],
      },
      variables: { state: range(3) },
      actions: {
        a: move('first[state]', 2, to({ 0: 0.6, 1: 0.4 }), 1),
        b: move(
          'second[state]',
          to({ 0: 0.5, 2: 0.5 }),
          to({ 0: 0.8, 1: 0.2 }),
          to({ 0: 0.1, 2: 0.9 }),
        ),
        c: move('third[state]', to({ 1: 0.8, 2: 0.2 }), 1, 1),
      },
      terminal: 'state == 3',
    };
    const result = planned(file, { engine: 'table' });
    [0, 1.7, 0].forEach((truth, state) =>
      expectProven(result, result.policy.value({ state }), truth),
    );
  });
});

it('allows for merging, which moves the value of a terminal state too', () => {
  const file = {
    variables: { s: range(2) },
    actions: {
      go: {
        effects: {
          s: {
            if: 's == 0',
            then: { chance: { 0: 0.475, 1: 0.4, 2: 0.125 } },
            else: { chance: { 1: '13 / 30', 2: '17 / 30' } },
          },
        },
      },
    },
    terminal: 's == 2',
    reward: '5 * (s == 2)',
  };
  const result = planned(file, { engine: 'diagram' });
  for (const s of [0, 1, 2]) expectProven(result, result.policy.value({ s }), 5);
});

describe('long chains', () => {
  const corridor = (length: number) => ({
    variables: { x: range(length) },
    actions: {
      back: { effects: { x: { chance: { 'max(x - 1, 0)': 0.9, 'x + 1': 0.1 } } }, cost: 1 },
      wait: { cost: 1 },
      go: { effects: { x: { chance: { 'max(x - 1, 0)': 0.1, 'x + 1': 0.9 } } }, cost: 1 },
    },
    terminal: `x == ${length}`,
    initial: { x: 0 },
  });
  // The step from x to x + 1 takes 1.25 − (1.25 − 1 / 0.9) / 9 ** x on average.
  const stepsAlong = (length: number) => 1.25 * length - ((1.25 - 1 / 0.9) * 9) / 8;

  it('solves a slippery corridor, for the sum and for the average', () => {
    const total = planned(corridor(3000), { engine: 'table' });
    expectProven(total, total.initial!.value, -stepsAlong(3000));
    const average = planned(corridor(1500), { ...AVERAGE, engine: 'table' });
    expectProven(average, average.initial!.gain, 0);
    expect(average.initial!.value).toBeCloseTo(-stepsAlong(1500), 6);
  });

  it('leaves a policy that ends, wherever it is stopped', () => {
    const model = defineModel({ ...corridor(2500), discount: 1 } as never);
    let polls = 0;
    const stoppedAt = (last: number) => {
      polls = 0;
      return plan(model, {
        engine: 'table',
        signal: {
          get aborted() {
            return ++polls > last;
          },
        },
      });
    };
    stoppedAt(Infinity);
    const all = polls;
    for (const last of [all - 1, all - 6]) {
      const { converged, stoppedBy, errorBound, policy, initial } = stoppedAt(last);
      expect([converged, stoppedBy, errorBound]).toEqual([false, 'interrupted', null]);
      expect([0, 1500, 2499].map((x) => policy.actions({ x }))).toEqual([['go'], ['go'], ['go']]);
      expect(initial!.value).toBeLessThan(-2500);
    }
  });

  it.each([0.45, 0.5, 0.7])(
    'has the mean length of a queue that grows with a chance of %d',
    (up) => {
      const room = 3000;
      const result = planned(
        {
          variables: { n: range(room) },
          actions: {
            run: {
              effects: { n: { chance: { [`min(n + 1, ${room})`]: up, 'max(n - 1, 0)': 1 - up } } },
            },
          },
          reward: 'n',
          initial: { n: 0 },
        },
        { ...AVERAGE, engine: 'table' },
      );
      expectProven(
        result,
        result.initial!.gain,
        up === 0.5 ? room / 2 : up < 0.5 ? 4.5 : room - 0.75,
      );
    },
  );
});

describe('states that are too many to list', () => {
  const switches = { 'b[i in 1..40]': 'boolean' };
  const allOff = Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`b[${at + 1}]`, false]));

  it('proves a sum of rewards beside an action that does nothing', () => {
    const result = planned({
      variables: switches,
      actions: {
        idle: {},
        set: {
          choose: { k: range(40, 1) },
          when: '!b[k]',
          effects: { 'b[k]': { chance: 0.8 } },
          cost: 1,
        },
      },
      terminal: 'all(i in 1..40, b[i])',
      reward: '100 * all(i in 1..40, b[i])',
    });
    expectProven(result, result.policy.value(allOff), 50);
    expect(result.policy.actions(allOff)).toHaveLength(40);
  });

  /** A clock of period 3, and a kind that multiplies the reward and that only a bet can change. */
  const clock = {
    variables: { t: range(2), kind: range(2), ...switches },
    dynamics: { t: '(t + 1) % 3', 'b[i in 1..40]': { chance: 'b[i] ? 0.9 : 0.3' } },
    actions: {
      idle: {},
      bet: { when: 'kind == 1', effects: { kind: { chance: { 0: 0.3, 2: 0.7 } } }, cost: 5 },
    },
    reward: '(1 + kind) * (3 * (t == 0) + b[1])',
  };

  it('proves gains that differ from state to state', () => {
    const result = planned(clock, AVERAGE);
    [1, 2.4, 3].forEach((factor, kind) =>
      expectProven(result, result.policy.gain({ ...allOff, t: 1, kind }), 1.75 * factor),
    );
    expect(result.policy.actions({ ...allOff, t: 1, kind: 1 })).toEqual(['bet']);
  });

  it('refuses a sum that grows for ever', () => {
    expect(() => planned({ ...clock, terminal: 'kind == 0' })).toThrow(/grow without end/);
  });
});
