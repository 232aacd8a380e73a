import { expect, test } from 'vitest';
import { modelToJson } from '../../../src/formats/json/writer.js';
import { parseModel } from '../../../src/formats/parse-model.js';
import { plan } from '../../../src/planning/plan.js';
import { ACT, COUNT, read, type Sketch, upTo, worth } from './sketch.js';

const TONE = 'pitch : { state-fluent, tone, default = @lo };';
const rising = "pitch' = switch (pitch) { case @lo : @mid, case @mid : @hi };";

test.each<[string, Sketch, number]>([
  [
    'a probability that passes 1 only where two places are taken',
    {
      fluents: 'at(tone) : { state-fluent, bool, default = false };',
      cpfs: "at'(?t) = ?t == @mid;",
      x: 'Bernoulli(sum_{?t : tone} 0.7 * at(?t))',
      horizon: 4,
    },
    1.4,
  ],
  [
    'a counter whose bound is the horizon',
    { fluents: COUNT, cpfs: "n' = n + 1;", reward: 'n', sections: upTo(4), horizon: 4 },
    0 + 1 + 2 + 3,
  ],
  [
    'an invariant that fails only beyond the horizon',
    {
      fluents: COUNT,
      cpfs: "n' = min[n + 1, 5];",
      reward: 'n',
      sections: 'state-invariants { n >= 0; n <= 5; n ~= 4; };',
      horizon: 3,
    },
    0 + 1 + 2,
  ],
  [
    'a switch without a case for the end',
    {
      fluents: TONE,
      cpfs: rising,
      reward: '1',
      sections: 'termination { pitch == @hi; };',
      horizon: 5,
    },
    2,
  ],
  [
    'a sine whose argument is infinite under a guard',
    {
      fluents: COUNT,
      cpfs: "n' = min[n + 1, 2];",
      reward: 'if (n > 0) then sin[1 / n] else 3',
      sections: upTo(2),
      horizon: 3,
    },
    3 + Math.sin(1) + Math.sin(0.5),
  ],
  [
    'a power as a number of trials',
    {
      fluents: COUNT,
      cpfs: "n' = 1;",
      reward: 'Binomial(pow[n + 2, 2], 0.5) + Binomial(pow[n - 1, 2], 0.5)',
      sections: upTo(1),
      horizon: 2,
    },
    (4 + 1 + 9 + 0) / 2,
  ],
])('reads %s', (_, sketch, value) => {
  expect(worth(sketch)).toBeCloseTo(value, 9);
  expect(plan(parseModel(modelToJson(read(sketch)))).initial!.value).toBeCloseTo(value, 9);
});

test('refuses a switch without a case for what is reached', () => {
  const sketch = { fluents: TONE, cpfs: rising };
  expect(() => read({ ...sketch, horizon: 3 })).toThrow(/no case that matches.*pitch=hi/);
  expect(() => plan(read({ ...sketch, horizon: 2 }), { horizon: 3 })).toThrow('no case');
});

const COINS = 'coin(thing) : { state-fluent, bool, default = false };';
const tossed = { things: 40, fluents: COUNT + COINS };

test.each<[string, Sketch, number, number]>([
  ['stands still', { cpfs: "n' = n;" }, 0, 0],
  ['walks', { cpfs: "n' = n + 3 * Bernoulli(0.5) - 1;", horizon: 30 }, -30, 60],
  ['is reset', { cpfs: "n' = if (n * n < 50) then n + 2 else 0;", horizon: 1000 }, 0, 8],
  [
    'follows the actions',
    { fluents: COUNT + ACT, cpfs: "n' = n + sum_{?t : thing} act(?t);", horizon: 4 },
    0,
    12,
  ],
  [
    'counts among too many states to list',
    { ...tossed, cpfs: "coin'(?t) = Bernoulli(0.5); n' = n - coin(@t1) - coin(@t2);", horizon: 50 },
    -100,
    0,
  ],
])('bounds an integer that %s', (_, sketch, min, max) => {
  const model = read({ fluents: COUNT, ...sketch });
  const { values } = model.variables.find(({ name }) => name === 'n')!;
  expect([values[0], values.at(-1), model.warnings]).toEqual([min, max, []]);
});
