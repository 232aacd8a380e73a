import { expect, test } from 'vitest';
import { GOOD, WEAR } from '../formats/flat/samples.js';
import { workshop } from './command.js';

test('check counts the terminal states, convert keeps the start, and learn points to plan', () => {
  const { json, run, refusal } = workshop({ 'wear.csv': WEAR });
  expect(json('check wear.csv').terminalStates).toBe(1);
  const { stdout } = run('convert wear.csv --start good -o -');
  expect(json('plan -', stdout).initial.value).toBeCloseTo(GOOD, 4);
  expect(refusal('learn wear.csv --start good')).toMatch(/"fmdp-plan plan"/);
});
