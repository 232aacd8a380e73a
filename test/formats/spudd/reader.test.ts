import { describe, expect, test } from 'vitest';
import { parseModel } from '../../../src/formats/parse-model.js';
import { plan } from '../../../src/planning/plan.js';
import { errorOf, probe } from '../probe.js';

const HEAD = '(variables (on true false) (size 1 2 5) (go up down))\n';
const fileOf = (action: string, rest = '') =>
  parseModel(`${HEAD}${rest}\naction go ${action} endaction reward (0)`);

test('finds booleans, numbers and labels, and reads the settings', () => {
  const model = parseModel(`(variables (a true false) (b -1 0.5) (c 01 2) /* c */ (d t f)) // d
    action "two words" endaction reward (b (0.50 (-2e1))) discount 1.0 horizon 40 tolerance .1`);
  expect(model.variables.map(({ values }) => values)).toEqual([
    [false, true],
    [-1, 0.5],
    ['01', '2'],
    ['t', 'f'],
  ]);
  expect(model).toMatchObject({ actions: ['two words'], discount: 1, horizon: 40, epsilon: 0.1 });
  expect([-1, 0.5].map((b) => probe(model, { b }).reward)).toEqual([0, -20]);
});

describe('a lamp that pays 1 while it is on', () => {
  const lamp = (settings: string, reward = '(on (true (1)))') =>
    parseModel(`(variables (on true false)) dd half (0.5) enddd
      action press on (ontrue) endaction reward ${reward}\n${settings}`);
  const valueOf = (model: ReturnType<typeof lamp>, horizon?: number) =>
    plan(model, { horizon }).policy.value({ on: false });

  test("is paid after the last step of the file's horizon too, with a warning", () => {
    const model = lamp('discount 0.5 horizon 2');
    expect([valueOf(model), valueOf(model, 1)]).toEqual([0.5 + 0.25, 0.5]);
    expect(model.warnings).toEqual([
      expect.stringMatching(/line 3, column 14.*after the last step/),
    ]);
    expect(valueOf(lamp('discount 0.5'), 2)).toBe(0.5);
  });

  test('gets no warning where that changes nothing', () => {
    expect(lamp('discount 0 horizon 2').warnings).toEqual([]);
    expect(lamp('discount 1 horizon 2', '(on (true (0.0)) (false (0.0)))').warnings).toEqual([]);
  });

  test.each(['(0.5)', '(half)', '[* (2) (0.25)]', '(on (true (0.5)) (false (0.5)))'])(
    'takes the discount %s',
    (tree) => expect(valueOf(lamp(`discount ${tree}`))).toBeCloseTo(1, 4),
  );

  test.each([
    ['(on (true (0.5)))', 'depends on the state'],
    ['(1.5)', 'not 1.5'],
    ['(0.5 0.5)', 'one number'],
  ])('refuses the discount %s', (tree, reason) => {
    expect(errorOf(() => lamp(`discount ${tree}`)).reason).toContain(reason);
  });
});

describe('a transition of "on" where on is true and go is down', () => {
  test.each([
    ['(0.9 0.1)', 0.9],
    ['(0.5)', 0.5],
    ["(on' (false (0.1)) (true (0.9)))", 0.9],
    ['(go (down (0.3 0.7)) (up (1 0)))', 0.3],
    ["(on' (true (go (up (1)) (down (0.2)))) (false (go (down (0.8)))))", 0.2],
    ['[+ [* (0.6) (SAMEon)] [*(0.4)(onfalse)]]', 0.6],
    ["[# on' [+ (SAMEon) (1)]]", 0.666666666667],
    ['(coin)', 0.25],
    ["(go' (up (0.1 0.9)) (down (0 1)))", 0.1],
  ])('%s', (tree, probability) => {
    const model = fileOf(`on ${tree}`, 'dd coin (0.25 0.75) enddd');
    expect(probe(model, { on: true, go: 'down' }).next('on').true).toBe(probability);
  });
});

test('"unnormalised" rescales numbers and formulas alike', () => {
  const model = fileOf('size (1 1 2) go [+ (goup) (size (1 (1)) (2 (2)) (5 (3)))]', 'unnormalized');
  const here = probe(model, { size: 2 });
  expect(here.next('size')).toEqual({ 1: 0.25, 2: 0.25, 5: 0.5 });
  expect(here.next('go')).toEqual({ up: 0.6, down: 0.4 });
});

test('a kept value is no effect, and equal trees are one formula', () => {
  const body =
    'on (on (false (0 1)) (true (1 0))) size (SAMEsize) go (go (up (.5 .5)) (down (0 1)))';
  const [a, b] = fileOf(body, `action other ${body} endaction`).parts.actions;
  expect([...a.effects.keys()]).toEqual([2]);
  expect(a.effects.get(2)!.formula).toBe(b.effects.get(2)!.formula);
});

test('the constant cost and the cost tree add up', () => {
  expect(probe(fileOf('0.5 cost (on (true (2)))'), { on: true }).cost()).toBe(2.5);
});

describe('init', () => {
  test('is normalised, and uniform in what it leaves out', () => {
    const here = probe(fileOf('', 'init [* (2) (on (true (3)) (false (1))) (size5)]'));
    expect(['on', 'size', 'go'].map(here.start)).toEqual([
      { true: 0.75, false: 0.25 },
      { 5: 1 },
      { up: 0.5, down: 0.5 },
    ]);
  });

  test('may be joint', () => {
    const model = fileOf('', 'init (go (up (on (true (1)) (false (6)))) (down (on (true (3)))))');
    expect(probe(model).start('on')).toEqual({ true: 0.4, false: 0.6 });
    expect(probe(model, { on: true }).start('go')).toEqual({ up: 0.25, down: 0.75 });
    expect(probe(model, { on: false }).start('go')).toEqual({ up: 1 });
  });
});

test('warns of a file without a reward, which may have been cut', () => {
  expect(parseModel(`${HEAD}action a endaction`).warnings).toEqual([
    expect.stringContaining('no "reward"'),
  ]);
});

test.each([
  ['(observations (seen yes no))', 'partially observable'],
  ['action a sise (1 0 0) endaction', 'Did you mean "size"?'],
  ['action a size (1 0) endaction', 'has 2 numbers, but size has 3 values'],
  ['action a on (0.3) endaction', 'add up to 0.6'],
  ['action a on (go (up (1 0))) endaction', 'add up to 0'],
  ['unnormalised action a on (-1 -1) endaction', 'from 0 to 1'],
  ['action a on (1 0) on (1 0) endaction', 'gives on twice'],
  ['action a on (SAMEonn) endaction', 'Did you mean "SAMEon"?'],
  ['action a on (0,5 0,5) endaction', 'neither a number nor a dd'],
  ['action a endaction action a endaction', 'given twice'],
  ['action a action b endaction', 'the "endaction" of "a"'],
  ['action a on (go (up (1', 'cut short'],
  ['reward (go (dwon (1)))', 'Did you mean "down"?'],
  ['reward (go (up (1)) (up (2)))', 'two branches'],
  ['action a endaction reward (1 2)', 'one number'],
  ["action a endaction reward (on' (true (1)))", "next value on'"],
  ['action a endaction init (0)', 'no state to start in'],
  ['action a endaction init (on (true (-1)))', 'none below 0'],
  ['reward (1) reward (2)', 'given twice'],
  ['discount 2', 'from 0 to 1'],
  ['dicsount 0.5', 'Did you mean "discount"?'],
  ['/* open', 'never closed'],
  ['reward (1)', 'at least one "action"'],
])('refuses %s', (text, message) => {
  const error = errorOf(() => parseModel(HEAD + text));
  expect(error.reason).toContain(message);
  expect(error.line).toBe(2);
});

test('names the limit on nesting', () => {
  const error = errorOf(() => parseModel(`${HEAD}reward ${'[+ '.repeat(200_000)}`));
  expect(error.reason).toContain('nesting');
});
