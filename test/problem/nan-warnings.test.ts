import { expect, test } from 'vitest';
import { warningsWith } from '../../src/problem/validation/traps.js';
import { modelOf } from '../formats/probe.js';
import { read, upTo } from '../formats/rddl/sketch.js';

/** Counts z down from 2. `z / z` is NaN at 0. */
const countdown = (parts: object) =>
  modelOf({
    variables: { z: [0, 1, 2], on: 'boolean' },
    dynamics: { z: 'max(z - 1, 0)' },
    initial: { z: 2, on: false },
    discount: 0.5,
    ...parts,
  });
const AT_ZERO = [expect.stringMatching(/meets NaN in the state z=0,on=false\b/)];

test.each([
  { reward: 'z / z < 2' },
  { reward: 'sqrt(z - 1) != 1 ? 3 : 4' },
  { reward: 'z / z ? 1 : 0' },
  { reward: '!(z / z)' },
  { reward: '(z / z < 2) * (z / z < 3)' },
  { reward: 'z / z < 2 || on' },
  { terminal: 'z / z > 2' },
  { parameters: { pay: [1, 2] }, reward: 'pay[z / z < 2]' },
  { actions: { wait: {}, go: { when: 'z / z' } } },
  { actions: { go: { choose: { q: [0, 1] }, cost: 'q / z < 2' } } },
  { actions: { go: { effects: { on: { chance: 'z / z < 2 ? 0 : 0.5' } } } } },
  { reward: 'z / z < 2', horizon: 3 },
  { reward: '(step - 2) / z < 2', horizon: 3 },
  { finalReward: 'z / z < 2', horizon: 2 },
  { reward: 'z / z < 2', initial: undefined },
])('a NaN decides %j', (parts) => {
  expect(countdown(parts).warnings).toEqual(AT_ZERO);
});

test.each([
  { reward: '1 / z < 2' },
  { reward: 'z > 0 && z / z < 2' },
  { reward: 'z / z < 2 || z == 0' },
  { reward: 'z > 0 ? z / z < 2 : 0' },
  { reward: 'z * (z / z < 2)' },
  { reward: '(z > 0) * (z / z) < 2' },
  { actions: { wait: {}, go: { when: 'z > 0', cost: 'z / z < 2' } } },
  { terminal: 'z == 0', actions: { go: { cost: 'z / z < 2' } } },
  { reward: '(z + !on) / z < 2' },
  { reward: 'z / z < 2', horizon: 2 },
  { reward: '(step - 1) / z < 2', horizon: 3 },
])('none decides %j where it matters', (parts) => {
  expect(countdown(parts).warnings).toEqual([]);
});

test('a longer horizon, or all states, can make it matter', () => {
  const model = countdown({ reward: 'z / z < 2', horizon: 2 });
  expect(warningsWith(model, { horizon: 3 })).toEqual(AT_ZERO);
  expect(warningsWith(model, { allStates: true })).toEqual(AT_ZERO);
});

test('RDDL gets one warning for all its actions, on the line', () => {
  const { warnings } = read({
    fluents:
      'n : { state-fluent, int, default = 0 }; act(thing) : { action-fluent, bool, default = false };',
    cpfs: "n' = n;",
    reward: 'if (n / n < 1) then 100 else sum_{?t : thing} act(?t)',
    sections: upTo(2),
  });
  expect(warnings).toEqual([expect.stringMatching(/^line 5.*NaN in the state x=false,n=0\./)]);
});
