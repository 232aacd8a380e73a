import { expect, test } from 'vitest';
import { readEvent, readRule } from '../../../src/formats/json/questions.js';
import { defineModel, parseModel } from '../../../src/index.js';
import { MOST_MISTAKES } from '../../../src/support/mistakes.js';
import { errorOf, modelOf } from '../probe.js';

const variables = { wear: { min: 0, max: 3 }, on: 'boolean', mode: ['low', 'high'] } as const;
const odds = (low: number, high: number) => ({ chance: { low, high } });
const allOf = (read: () => unknown) => {
  const error = errorOf(read);
  return [error, ...error.others];
};
const expectReasons = (parts: object, expected: string[]) =>
  expect(allOf(() => modelOf({ variables, ...parts })).map(({ reason }) => reason)).toEqual(
    expected.map((text) => expect.stringContaining(text)),
  );

test('lists mistakes of every kind in one run', () => {
  expectReasons(
    {
      epsilon: 0,
      discount: 1,
      rewrad: 'waer + (mode == hihg)',
      actions: {
        a: { efects: { mode: odds(0.5, 0.6) }, cost: '1 / wear' },
        b: { effects: { mode: { if: 'on', then: odds(0.1, 0.1), else: odds(-1, 2) } } },
        c: { effects: { wear: 'wear + 1', on: 'on and on' } },
      },
    },
    [
      ...['Did you mean "reward"?', 'epsilon must be', 'Did you mean "effects"?', 'write &&'],
      ...['Did you mean "wear"?', 'Did you mean "high"?', 'add up to 1.1', 'cost is Infinity'],
      ...['-1 (the total is 1)', 'add up to 0.2', 'would become 4', 'needs a horizon'],
    ],
  );
});

const climb = { wear: 'wear + 1' };
test.each<[string, object]>([
  ['"bool"', { variables: { a: 'bool' }, dynamics: { a: '!a' }, reward: 'a', initial: { a: 1 } }],
  ['twice', { variables: { a: ['x', 'x'] }, define: { d: 'x' }, reward: "a == d || a == 'x'" }],
  ['"wear"?', { define: { d: 'waer' }, dynamics: { mode: 'd ? low : high' }, reward: 'd + d' }],
  ['"mode"?', { reward: 'mdoe == high' }],
  ['"mode"?', { reward: 'high == mdoe' }],
  ['"low"?', { reward: { switch: 'mode', cases: { lwo: 1, high: 2 } } }],
  ['"default"?', { reward: { switch: 'mode', cases: { low: 1 }, defualt: 2 } }],
  ['"otherwise"', { reward: { if: 'on', then: 1, otherwise: 2 } }],
  ['"wear"?', { initial: { waer: 0, on: true, mode: 'low' } }],
  ['"wear"?', { actions: { go: { when: 'waer < 3', effects: climb } } }],
  ['"only"', { actions: { go: { only: 'wear < 3', effects: climb } } }],
  ['"wear"?', { terminal: 'waer == 3', dynamics: climb, discount: 1 }],
  ['"wear"?', { dynamics: climb, actions: { go: { effects: { waer: 0 } } } }],
  ['"wear"?', { dynamics: { on: 'waer >= 0', wear: 'next(on) ? 0 : 9' } }],
  ['"macros"', { macros: { worn: 'wear > 1' }, reward: 'worn' }],
  ['"steps"', { draws: { d: 'boolean' }, steps: { d: true }, actions: { go: { cost: 'd' } } }],
  ['whole number', { horizon: 1.5, discount: 1 }],
  ['a uses b uses a', { define: { a: 'b + b', b: 'a + a' }, reward: 'a + b' }],
  ['both a variable', { define: { on: 'low' }, reward: 'on == mode' }],
  ['add up to 0.2', { dynamics: { mode: odds(0.1, 0.1) }, actions: { a: {}, b: {}, c: {} } }],
  ['a cycle', { dynamics: { on: 'next(on)' }, actions: { a: {}, b: {} } }],
  ['no effect', { draws: { d: 'boolean' }, dynamics: { on: 'd' }, actions: { a: {}, b: {} } }],
  ['is not a number from 0 to 1 in the state wear=0', { dynamics: { on: { chance: '0 / wear' } } }],
])('one mistake gives one error: %s in %j', (reason, parts) => expectReasons(parts, [reason]));

test('plainly wrong probabilities are not hidden by a "when" that cannot be read', () => {
  const actions = { go: { when: 'onn', effects: { mode: odds(0.1, 0.1) } } };
  expectReasons({ actions }, ['Did you mean "on"?', 'add up to 0.2']);
});

test('goes on after a repeated key, and a comma missing at the end of a line', () => {
  const text = `{ "variables": { "a": "boolean", "a": 1 }\n"actions": { "go": { "cost": "b" } } }`;
  expect(allOf(() => parseModel(text)).map(({ line, column }) => [line, column])).toEqual([
    [1, text.lastIndexOf('"a":') + 1],
    [2, 1],
    [2, 31],
  ]);
});

test('stops when there are too many', () => {
  const reward = Array.from({ length: 1000 }, (_, at) => `x${at}`).join(' + ');
  const all = allOf(() => modelOf({ variables, reward }));
  expect(all).toHaveLength(MOST_MISTAKES);
  expect(all.slice(1).flatMap(({ others }) => others)).toEqual([]);
});

test('a fault in an effect that two actions spell alike is placed in the one that has it', () => {
  const effects = { wear: { chance: { 'wear + 1': 0.5, wear: 0.5 } } };
  const actions = { safe: { when: 'wear < 3', effects }, rash: { effects } };
  expect(errorOf(() => defineModel({ variables, actions })).message).toMatch(/^actions\.rash\./);
});

test.each([
  ['"1 + waer"', 'waer'],
  ['"\\u0031 +\\t\\"low\\" * 2"', '\\"low'],
  ['"mode == \\"low\\" ? \\u0031 : waer"', 'waer'],
  ['"on && mode == hihg"', 'hihg'],
  ['"1 + next(waer)"', 'waer'],
  ['"1 + mim(1, 2)"', 'mim'],
  ['"wear = 1"', '='],
  ['"on or on"', 'or on'],
  ['"1 + (2 * (3)"', '(2'],
  ['"1 + * 2"', '*'],
  ['"on ? 1"', '?'],
  ['"min(1,, 2)"', ', 2'],
  ['"2 (wear)"', '(wear'],
  ['{ "switch": "1 + waer", "cases": {}, "default": 0 }', 'waer'],
])('the error in %s points at %s', (reward, culprit) => {
  const start = JSON.stringify({ variables, actions: { go: {} } }).slice(0, -1);
  const { line, column } = errorOf(() => parseModel(`${start}, "reward":\n${reward} }`));
  expect({ line, column }).toEqual({ line: 2, column: reward.indexOf(culprit) + 1 });
});

test('rules and conditions list their mistakes, each at its word', () => {
  const model = modelOf({ variables, actions: { run: {}, repair: {} } });
  expect(allOf(() => readRule(model, { text: ' waer ? repiar : run' }))).toMatchObject([
    { column: 2 },
    { column: 9, reason: '"repiar" is neither an action nor a name. Did you mean "repair"?' },
  ]);
  expect(allOf(() => readEvent(model, { text: '"low" == mode && onn' }, 3))).toMatchObject([
    { column: 18 },
  ]);
});
