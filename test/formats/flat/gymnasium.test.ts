import { expect, test } from 'vitest';
import { parseModel } from '../../../src/index.js';
import { GOOD, refusalOf, valueOf, WEAR_GYMNASIUM } from './samples.js';

test('a state that only ends the episode is terminal', () => {
  const model = parseModel(WEAR_GYMNASIUM);
  expect(model.variables[0].values).toEqual([0, 1, 2]);
  expect(model.parts.terminalStates).toEqual([2]);
  expect(valueOf(model, 0)).toBeCloseTo(GOOD, 6);
});

test('nothing follows a terminated transition, though its next state has actions', () => {
  const text = '{"0": {"0": [[1.0, 1, 20, true]]}, "1": {"0": [[1.0, 0, -1, false]]}}';
  expect(valueOf(text, 0)).toBeCloseTo(20, 6);
  expect(valueOf(text, 1, { discount: 1 })).toBeCloseTo(19, 6);
});

test('reads lists, names, and a last state without a key', () => {
  expect(valueOf('[[[[0.5, 0, 1, false], [0.5, 1, 0, true]]]]', 0)).toBeCloseTo(0.5 / 0.55, 6);
  expect(valueOf('{"home": {"go": [[1, "work", 3, true]]}}', 'home')).toBeCloseTo(3, 6);
});

test.each([
  ['0.8', '0.7', /^f:2:15: .*action "0" in state "0" add up to 0\.9/],
  ['0.2, 1,', '0.2, 7,', /^f:2:42: P\[0\]\[0\]\[1\]\[1\] must be a state/],
  ['-5, false', '-5', /^f:3:63: P\[1\]\[1\]\[0\] must be \[probability, .*a list of 3/],
  ['-5, false', '-5, "no"', /^f:3:76: .*true or false/],
  ['"2":', '"1":', /^f:4:3: .*"1"/],
])('refuses %s as %s, with the place', (right, wrong, message) => {
  expect(refusalOf(WEAR_GYMNASIUM.replace(right, wrong))).toMatch(message);
});
