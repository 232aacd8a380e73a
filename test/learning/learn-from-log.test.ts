import { expect, test } from 'vitest';
import { learnFromLog } from '../../src/learning/learn-from-log.js';

const repeated = (header, rows, times = 100) =>
  `${header}\n${`${rows.join('\n')}\n`.repeat(times)}`;

test('a lamp is worth the sum of its discounted rewards', () => {
  const rows = [
    'false,wait,0,false',
    'false,press,-0.25,true',
    'true,wait,1,true',
    'true,press,0.75,true',
  ];
  const { policy, coverage } = learnFromLog(repeated('lit,action,reward,next_lit', rows), {
    discount: 0.5,
  });
  expect(policy.value({ lit: true })).toBeCloseTo(1 / (1 - 0.5), 4);
  expect(policy.value({ lit: false })).toBeCloseTo(-0.25 + 0.5 * 2, 4);
  expect([false, true].map((lit) => policy.action({ lit }))).toEqual(['press', 'wait']);
  expect(coverage).toEqual([
    { action: 'press', transitions: 200, knownShare: 1 },
    { action: 'wait', transitions: 200, knownShare: 1 },
  ]);
});

test('an action is not chosen where the log never shows it', () => {
  const rows = ['shop,sell,5,shop', 'shop,rest,0,shop', 'home,rest,0,home'];
  const { policy } = learnFromLog(repeated('at,action,reward,next_at', rows));
  expect(policy.actions({ at: 'shop' })).toEqual(['sell']);
  expect(policy.actions({ at: 'home' })).toEqual(['rest']);
});

test('measured numbers find their bins', () => {
  const rows = ['12.5,heat,1', '71.5,heat,0', '64.2,cool,1', '18.1,cool,0'];
  const options = { discount: 0, columns: { degrees: { cuts: [40] } } };
  const { policy, stateOf } = learnFromLog(repeated('degrees,action,reward', rows), options);
  expect(stateOf({ degrees: 40 })).toEqual({ degrees: '40_and_up' });
  expect([39.9, 40].map((degrees) => policy.action(stateOf({ degrees })))).toEqual([
    'heat',
    'cool',
  ]);
});
