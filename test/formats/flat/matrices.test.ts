import { expect, test } from 'vitest';
import { modelFromMatrices, modelToJson, parseModel, plan } from '../../../src/index.js';
import { Random } from '../../../src/probability/random.js';
import { GOOD, refusalOf, valueOf, WEAR_ARRAYS } from './samples.js';

const listOf = <T>(length: number, entry: () => T) => Array.from({ length }, entry);

function iterated(P: number[][][], reward: (a: number, s: number, t: number) => number) {
  let values = P[0].map(() => 0);
  for (let step = 0; step < 100; step++) {
    const worth = (a: number, s: number) =>
      P[a][s].reduce((sum, p, t) => (p ? sum + p * (reward(a, s, t) + 0.7 * values[t]) : sum), 0);
    const best = values.map((_, s) => Math.max(...P.map((_, a) => worth(a, s))));
    values = best.map((value) => (value === -Infinity ? 0 : value));
  }
  return values;
}

test.each([
  [1, 1],
  [3, 3],
  [2, 5],
  [6, 2],
])('%i states and %i actions give what value iteration gives, for each shape of R', (S, A) => {
  const random = new Random(S, A);
  const row = () => {
    const weights = listOf(S, () => random.pick([0, 0, 1, 2, 7]));
    weights[random.pick([...weights.keys()])]++;
    return weights.map((weight) => weight / weights.reduce((a, b) => a + b));
  };
  const finite = () => random.pick([-3, 0, 0.5, 4, 9]);
  const any = () => (A > 1 ? random.pick([finite(), finite(), finite(), -Infinity]) : finite());
  const P = listOf(A, () => listOf(S, row));
  const [byState, byPair] = [listOf(S, finite), listOf(S, () => listOf(A, any))];
  const byTransition = listOf(A, () => listOf(S, () => listOf(S, any)));
  for (const [R, expected] of [
    [byState, iterated(P, (_, s) => byState[s])],
    [byPair, iterated(P, (a, s) => byPair[s][a])],
    [byTransition, iterated(P, (a, s, t) => byTransition[a][s][t])],
  ] as const) {
    const model = modelFromMatrices({ P, R, discount: 0.7 });
    for (const [planned, engine] of [
      [model, 'table'],
      [model, 'diagram'],
      [parseModel(modelToJson(model)), 'auto'],
    ] as const) {
      const { policy } = plan(planned, { engine, epsilon: 1e-8 });
      expected.forEach((value, state) => expect(policy.value({ state })).toBeCloseTo(value, 6));
    }
  }
});

test("reads Python's -Infinity, also beside comments and in quotes", () => {
  const others = [`// wear\n${WEAR_ARRAYS}`, WEAR_ARRAYS.replaceAll('-Infinity', '"-inf"')];
  for (const text of [WEAR_ARRAYS, ...others]) {
    expect(plan(parseModel(text, { start: 0 })).initial?.value).toBeCloseTo(GOOD, 4);
    expect(valueOf(text, 2)).toBe(0);
  }
});

test('takes an objective', () => {
  const P = [
    [
      [0, 1],
      [1, 0],
    ],
  ];
  const model = modelFromMatrices({ P, R: [1, 4], start: 0, objective: 'average' });
  expect(plan(model).initial?.gain).toBeCloseTo(2.5, 4);
});

test('takes typed arrays, and P and R as arguments', () => {
  const P = [[Float64Array.of(0, 1), Float32Array.of(0, 1)]];
  const model = modelFromMatrices(P, Int32Array.of(1, 2), { start: 0, discount: 1, horizon: 3 });
  expect(plan(model).initial?.value).toBe(5);
  expect(() => modelFromMatrices(P, [1, NaN])).toThrow('R[1] must be a finite number, not NaN.');
});

test.each([
  ['0.8, 0.2, 0]', '0.8, 0.1, 0]', /^f:2:10: .*action "0" in state "0" add up to 0\.9/],
  ['[1, 0, 0]', '[1.5, -0.5, 0]', /^f:3:21: .*include -0\.5/],
  ['[1, 0, 0]', '[0, 0, 0]', /^f:3:21: .*add up to 0\. .*-Infinity/],
  ['[1, 0, 0]', '[1, 0]', /^f:3:21: P\[1\]\[1\] must be a list of 3, not a list of 2/],
  ['[1, 0, 0]', '[1, null, 0]', /^f:3:25: P\[1\]\[1\]\[1\] must be a finite number, not null/],
  ['-8', 'Infinity', /^f:4:27: R\[1\]\[0\] must be a number, or -Infinity/],
  ['-8', 'NaN', /^f:4:27: /],
  ['[10, -Infinity], ', '', /^f:4:8: R has the shape 2×2.*S is 3 and A is 2/],
  ['"R"', '"Q"', /^f:4:8: .*unknown key "Q"/],
  ['0.9\n', '1.5\n', /^f:5:15: The discount must be/],
  ['"discount"', '"R"', /^f:5:3: .*"R"/],
  ['"discount"', '"objective"', /^f:5:16: objective must be one of total/],
  ['"discount": 0.9', '"start": 3', /"3" is not a state.*from 0 to 2/],
])('refuses %s as %s, with the place', (right, wrong, message) => {
  expect(refusalOf(WEAR_ARRAYS.replace(right, wrong))).toMatch(message);
});
