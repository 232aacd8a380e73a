import { expect, test } from 'vitest';
import { read, upTo, worth } from './sketch.js';

const at = (n: number, reward: string) =>
  worth({
    fluents: `n : { state-fluent, int, default = ${n} };`,
    cpfs: "n' = n;",
    reward,
    sections: upTo(10),
  });

test.each([
  [10, 'floor[n * 0.7 * 3]', 21],
  [10, 'floor[0.7 * 3 * n]', 20],
  [1, 'n + 0.1 + 0.1 > 1.2', 1],
  [1, '0.1 + 0.1 + n > 1.2', 0],
  [1, 'fmod[n, 0.1] > 0.09', 1],
  [7, 'mod[n, -3]', -2],
  [0, 'if ((n > 0) * (10 / n) < 1) then 100 else 0', 100],
  [0, '5 + (10 / n) * (n > 0)', 5],
  [0, '5 + Bernoulli(n / 10) * ln[n]', 5],
])('at n = %d, %s is %d', (n, reward, value) => {
  expect(at(n, reward)).toBe(value);
});

test.each(['mod[3, n]', '(n > 0) / 0'])('%s is no number at n = 0', (reward) => {
  expect(() => at(0, reward)).toThrow(/reward/);
});

test.each([
  ['buy * 0.7 < 2.1', 'buy=3'],
  ['buy * 0.5 < 1.5', 'buy=2'],
])('the precondition %s allows up to %s', (precondition, most) => {
  const { actions } = read({
    fluents: 'buy : { action-fluent, int, default = 0 };',
    sections: `action-preconditions { buy >= 0; ${precondition}; };`,
  });
  expect(actions.at(-1)).toBe(most);
});
