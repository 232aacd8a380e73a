import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { forecast, ModelError, parseModel, plan, QueryError } from '../../src/index.js';
import { withHorizon } from '../../src/problem/validation/build-model.js';
import { searchForward } from '../../src/problem/validation/forward-search.js';
import { ListedFrontier } from '../../src/problem/validation/listed-frontier.js';
import { SymbolicFrontier } from '../../src/problem/validation/symbolic-frontier.js';
import { UNMETERED } from '../../src/support/meter.js';
import { checkSlowProperty, NO_TIME_LIMIT } from '../support/check-property.js';

// Each part of a model is given twice: as its text, and as a function. NaN stands for a fault.
type At = { x: number; y: number; k: number; step: number };
type Part<T> = readonly [text: unknown, meaning: (at: At) => T];

const TOP = 5;
const DISCOUNT = 0.5;
const coin = (p: string, value: string, other: string) => ({
  chance: { [value]: p, [other]: `1 - (${p})` },
});
const EFFECTS: Part<number[][]>[] = [
  ['x', ({ x }) => [[x, 1]]],
  ['x + 1', ({ x }) => [[x + 1, 1]]],
  ['min(x + k, 3)', ({ x, k }) => [[Math.min(x + k, 3), 1]]],
  ['x + k * y', ({ x, y, k }) => [[x + k * y, 1]]],
  ['x > 2 ? x + 2 : 2 - x', ({ x }) => [[x > 2 ? x + 2 : 2 - x, 1]]],
  ['jump[x]', ({ x }) => [[[1, 2, 4, 9, 0][x] ?? NaN, 1]]],
  [{ switch: 'x', cases: { 0: 1, 1: 3, 3: 0 } }, ({ x }) => [[[1, 3, NaN, 0][x] ?? NaN, 1]]],
  [
    coin('x / 3', '0', 'min(x + 1, 5)'),
    ({ x }) => [
      [0, x / 3],
      [Math.min(x + 1, 5), 1 - x / 3],
    ],
  ],
];
const TIMED: Part<number[][]> = ['x + step', ({ x, step }) => [[x + step, 1]]];
const REWARDS: Part<number>[] = [
  ['x - y', ({ x, y }) => x - y],
  ['2 / (4 - x)', ({ x }) => 2 / (4 - x)],
  ['pay[x]', ({ x }) => [3, 1, 2, 5][x] ?? NaN],
];
const CONDITIONS: Part<number>[] = [
  ['true', () => 1],
  ['x + k <= 5', ({ x, k }) => Number(x + k <= 5)],
  ['open[x + k] == 1', ({ x, k }) => [1, 0, 1, 1, 1][x + k] ?? NaN],
];
const ENDS: Part<boolean>[] = [
  ['false', () => false],
  ['x >= 4', ({ x }) => x >= 4],
];

const sketches = fc
  .record({
    waiting: fc.constantFrom(...EFFECTS.filter(([text]) => !/\bk\b/.test(String(text)))),
    moving: fc.constantFrom(...EFFECTS, TIMED),
    when: fc.constantFrom(...CONDITIONS),
    reward: fc.constantFrom(REWARDS[0], ...REWARDS),
    terminal: fc.constantFrom(...ENDS),
    horizon: fc.constantFrom(1, 2, 3, 4, undefined),
    engine: fc.constantFrom('diagram' as const, 'table' as const, 'sequence' as const),
  })
  .filter(({ moving, horizon }) => moving !== TIMED || horizon !== undefined);
type Sketch = typeof sketches extends fc.Arbitrary<infer T> ? T : never;

function modelOf({ waiting, moving, when, reward, terminal, horizon }: Sketch) {
  return parseModel(
    JSON.stringify({
      parameters: { jump: [1, 2, 4, 9, 0], pay: [3, 1, 2, 5], open: [1, 0, 1, 1, 1] },
      variables: { x: { min: 0, max: TOP }, y: { min: 0, max: 1 } },
      dynamics: { y: coin('0.5', 'y', '1 - y') },
      actions: {
        wait: { effects: { x: waiting[0] } },
        move: { choose: { k: { min: 1, max: 2 } }, when: when[0], effects: { x: moving[0] } },
      },
      reward: reward[0],
      terminal: terminal[0],
      initial: { x: 0, y: 0 },
      discount: DISCOUNT,
      horizon,
    }),
  );
}

/** The best value, or NaN if any course of action meets a fault. */
function bruteForce({ waiting, moving, when, reward, terminal }: Sketch, horizon: number) {
  const known = new Map<string, number>();
  const valueOf = (x: number, y: number, step: number): number => {
    const key = [x, y, step].join();
    if (!known.has(key)) known.set(key, step === horizon ? 0 : backUp({ x, y, step, k: 0 }));
    return known.get(key)!;
  };
  const worth = (outcomes: number[][], { step }: At) =>
    outcomes.reduce((sum, [x, p]) => {
      if (p === 0) return sum;
      if (p < 0 || !(x >= 0 && x <= TOP)) return NaN;
      return sum + (p * (valueOf(x, 0, step + 1) + valueOf(x, 1, step + 1))) / 2;
    }, 0);
  const backUp = (at: At) => {
    const paid = Number.isFinite(reward[1](at)) ? reward[1](at) : NaN;
    if (terminal[1](at)) return paid;
    const moves = [1, 2].map((k) => {
      const allowed = when[1]({ ...at, k });
      return allowed === 0 ? -Infinity : allowed * worth(moving[1]({ ...at, k }), at);
    });
    return paid + DISCOUNT * Math.max(worth(waiting[1](at), at), ...moves);
  };
  return valueOf;
}

function attempt<T>(task: () => T, Expected: typeof ModelError | typeof QueryError) {
  try {
    return task();
  } catch (error) {
    if (error instanceof Expected) return undefined;
    throw error;
  }
}

/** Far enough that the rest of a discounted sum is negligible. */
const ENDLESS = 40;
const STATES = Array.from({ length: 2 * (TOP + 1) }, (_, at) => ({ x: at >> 1, y: at & 1 }));

describe('faults, against brute force', NO_TIME_LIMIT, () => {
  it('refuses a model on reading just where the start can reach one', () => {
    const verdicts = new Set<boolean>();
    checkSlowProperty(200, sketches, (sketch) => {
      const isValid = !Number.isNaN(bruteForce(sketch, sketch.horizon ?? ENDLESS)(0, 0, 0));
      const model = attempt(() => modelOf(sketch), ModelError);
      expect(model !== undefined).toBe(isValid);
      expect(String(model?.warnings)).not.toContain('would take long');
      verdicts.add(isValid);
    });
    expect(verdicts.size).toBe(2);
  });

  it('finds the same on diagrams as by listing', () => {
    checkSlowProperty(100, sketches, (sketch) => {
      const model = attempt(() => modelOf({ ...sketch, horizon: 1 }), ModelError);
      const horizon = sketch.horizon ?? ENDLESS;
      const parts = model && attempt(() => withHorizon(model.parts, horizon), ModelError);
      if (!parts) return;
      const isValid = !Number.isNaN(bruteForce(sketch, horizon)(0, 0, 0));
      for (const Frontier of [ListedFrontier, SymbolicFrontier]) {
        const { faults } = searchForward(parts, new Frontier(parts, UNMETERED), { horizon });
        expect(faults.length === 0).toBe(isValid);
      }
    });
  });

  it('gives no value that rests on one, under any horizon', () => {
    let withheld = 0;
    checkSlowProperty(150, fc.tuple(sketches, fc.nat(2)), ([sketch, more]) => {
      const model = attempt(() => modelOf(sketch), ModelError);
      if (!model) return;
      const horizon = sketch.horizon && sketch.horizon + more;
      const valueOf = bruteForce(sketch, horizon ?? ENDLESS);
      const planned = attempt(() => plan(model, { horizon, engine: sketch.engine }), ModelError);
      expect(planned !== undefined).toBe(!Number.isNaN(valueOf(0, 0, 0)));
      if (!planned) return;
      expect(planned.initial!.value).toBeCloseTo(valueOf(0, 0, 0), 4);
      for (let step = 0; step < (horizon ?? 1); step++) {
        for (const state of STATES) {
          const stepsLeft = horizon && horizon - step;
          const value = attempt(() => planned.policy.value(state, stepsLeft), QueryError);
          if (value !== undefined) expect(value).toBeCloseTo(valueOf(state.x, state.y, step), 4);
          else if (planned.policy.covers(state, horizon && 1)) withheld++;
        }
      }
      // Sampling follows the policy, and so needs an action wherever the start leads.
      const steps = horizon ?? 3;
      forecast(model, { policy: planned.policy, steps, horizon, method: 'sample', samples: 10 });
    });
    expect(withheld).toBeGreaterThan(0);
  });

  it('plans all states only if none has one', () => {
    checkSlowProperty(60, sketches, (sketch) => {
      const model = sketch.moving !== TIMED && attempt(() => modelOf(sketch), ModelError);
      if (!model) return;
      const valueOf = bruteForce(sketch, 1);
      const planned = attempt(() => plan(model, { allStates: true }), ModelError);
      expect(planned !== undefined).toBe(STATES.every(({ x, y }) => !isNaN(valueOf(x, y, 0))));
    });
  });
});
