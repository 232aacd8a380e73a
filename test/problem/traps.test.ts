import { expect, test } from 'vitest';
import { plan } from '../../src/index.js';
import { warningsWith } from '../../src/problem/validation/traps.js';
import { modelOf } from '../formats/probe.js';

const CLOCK = {
  variables: { t: { min: 0, max: 4 }, alive: 'boolean' },
  dynamics: { t: 't + 1', alive: { chance: 0.5 } },
  reward: '!alive ? -1 : 100 * (t == 4)',
  terminal: 't == 4 || !alive',
  initial: { t: 0, alive: true },
  discount: 1,
  horizon: 4,
};

test('warns of a horizon without a discount, as the options leave them', () => {
  const [endless, timed] = [undefined, 3].map((horizon) =>
    modelOf({ variables: { a: 'boolean' }, horizon }),
  );
  const warning = [expect.stringMatching(/no discount, and the default is 0\.9/)];
  expect(endless.warnings).toEqual([]);
  expect(timed.warnings).toEqual(warning);
  expect(warningsWith(endless, { horizon: 3 })).toEqual(warning);
  expect(warningsWith(timed, { horizon: 5 })).toEqual(warning);
  expect(warningsWith(timed, { discount: 0.9 })).toEqual([]);
});

test.each([
  ['t=4', {}],
  ['t=4', { initial: undefined }],
  ['t=4', { reward: undefined, goals: { survive: { reward: 't == 4' } } }],
  ['t=4', { actions: { wait: { effects: { t: 't' } }, go: {} } }],
  [
    't=0',
    { dynamics: { t: 't - 1' }, terminal: 't == 0', reward: '!t', initial: { t: 4, alive: true } },
  ],
  ['step=4', { terminal: 'step == 4', reward: 'step == 4', dynamics: {} }],
])('warns that the horizon cuts off the reward at %s, with %j', (arrival, change) => {
  expect(modelOf({ ...CLOCK, ...change }).warnings).toEqual([
    expect.stringMatching(`with ${arrival} is never paid.*"finalReward", or the horizon 5`),
  ]);
});

test.each([
  { horizon: 5 },
  { horizon: 2 },
  { finalReward: '100 * alive' },
  { reward: 't < 4' },
  { reward: '!alive' },
  { actions: { go: {}, hurry: { effects: { t: 'min(t + 2, 4)' } } } },
])('does not warn with %j', (change) => {
  expect(modelOf({ ...CLOCK, ...change }).warnings).toEqual([]);
});

test('both remedies pay the reward', () => {
  const [cut, longer, final] = [{}, { horizon: 5 }, { finalReward: CLOCK.reward }].map(
    (change) => plan(modelOf({ ...CLOCK, ...change })).initial!.value,
  );
  expect([cut, longer, final]).toEqual([-7 / 8, (100 - 15) / 16, (100 - 15) / 16]);
  expect(warningsWith(modelOf(CLOCK), { horizon: 5 })).toEqual([]);
});
