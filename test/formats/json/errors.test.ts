import { expect, test } from 'vitest';
import { parseModel } from '../../../src/formats/parse-model.js';
import { LIMITS } from '../../../src/support/limits.js';
import { errorOf, modelOf, probe } from '../probe.js';

const variables = { wear: { min: 0, max: 3 }, on: 'boolean', mode: ['low', 'high'], sky: ['blue'] };
const faultOf = (parts: object) => errorOf(() => modelOf({ variables, ...parts })).reason;

test.each([
  ['waer', 'Did you mean "wear"?'],
  ['mode == hihg', 'Did you mean "high"?'],
  ['mode == blue', '"blue" is not a value of mode'],
  ['mode == 1', '"1" is not a value of mode'],
  ['mode + 1', '"mode" takes labels'],
  ['mode < high', '"mode" takes labels'],
  ['wear == low', '"low" is a label'],
  ['(on ? low : 1) == low', 'One branch gives a label'],
  ['next(wear)', 'reads next(wear)'],
  ['wear = 1', 'write == for "="'],
  ['on and on', 'write && for "and"'],
  ['wear ^ 2', 'pow(a, b)'],
  ['wear – 2', 'write - for "–"'],
  ['0 < wear < 3', 'do not chain'],
  ['0,5', 'unexpected ","'],
  ['min(wear 1)', 'expected an operator'],
  ['wear;', 'unexpected ";"'],
  ['wear +', 'Syntax error'],
  ['(wear', 'Syntax error'],
  ['', 'it is empty'],
  ['mim(wear, 1)', 'Did you mean "min"?'],
  ['abs(1, 2)', 'one argument'],
  ['next(wear + 1)', 'takes a name'],
  ['process.exit(1)', 'Syntax error'],
  ['(() => 1)()', 'Syntax error'],
  [null, 'not null'],
  [{ if: 'on', then: 1 }, 'needs the key "else"'],
  [{ swich: 'on' }, 'Did you mean "switch"?'],
  [{ chance: 0.5 }, 'can only end an effect'],
  [{ switch: 'mode', cases: { low: 1 } }, 'no case for high'],
  [{ switch: 'wear + on', cases: { 0: 1, 1: 1, 2: 1, 3: 1 } }, 'no case for 4'],
  [{ switch: 'mode', cases: { lwo: 1 }, default: 0 }, '"lwo" is not a value of mode'],
  [{ switch: 'on', cases: { 1: 1, true: 2 }, default: 0 }, 'repeats the value'],
])('refuses the reward %j', (reward, message) => {
  expect(faultOf({ reward })).toContain(message);
});

test.each([
  [{ discont: 0.5 }, 'Did you mean "discount"?'],
  [{ version: 2, novelty: 1 }, 'format version 2'],
  [{ discount: 1.5 }, 'from 0 to 1'],
  [{ horizon: 2.5 }, 'whole number'],
  [{ epsilon: true }, 'must be a number'],
  [{ actions: {} }, 'at least one action'],
  [{ actions: { go: { efects: {} } } }, 'Did you mean "effects"?'],
  [{ variables: { a: ['x', 'x'] } }, 'twice'],
  [{ variables: { a: [1, 'x'] } }, 'must be a number'],
  [{ variables: { a: 'bool' } }, '"boolean"'],
  [{ variables: { a: { min: 2, max: 1 } } }, 'is empty'],
  [{ variables: { a: { min: 0, max: 1e12 } } }, `limit is ${LIMITS.domainSize}`],
  [{ define: { on: 1 } }, 'both a variable and a definition'],
  [{ define: { a: 'b + 1', b: 'c', c: 'a' } }, 'a uses b uses c uses a'],
  [{ define: { unused: 'nothing' } }, 'Unknown name "nothing"'],
  [{ define: { flip: { chance: 0.5 } }, dynamics: { on: '!flip' } }, 'definition "flip"'],
  [{ define: { low: 1 }, reward: 'mode == low' }, '"low" is ambiguous'],
  [{ draws: { coin: 'boolean' }, define: { d: '!coin' }, terminal: 'd' }, 'the draw coin'],
  [{ draws: { coin: 'boolean' }, dynamics: { on: 'next(coin)' } }, 'has no next value'],
  [{ dynamics: { waer: 0 } }, 'Did you mean "wear"?'],
  [{ dynamics: { mode: 'wear' } }, 'Expected a label of mode'],
  [{ dynamics: { wear: { chance: 0.5 } } }, '{ outcome: probability }'],
  [{ dynamics: { wear: { chance: {} } } }, 'at least one outcome'],
  [{ initial: { wear: 0, on: true } }, 'no value for mode, sky'],
])('refuses %j', (parts, message) => {
  expect(faultOf(parts)).toContain(message);
});

test.each([
  ['"reward": 1,\r\n  "reward": 2 }', 3, 3, 'repeated'],
  ['"reward": 1\n  "discount": 1 }', 3, 3, 'Expected ","'],
  ['"reward": 1e999 }', 2, 11, 'too large'],
  ['"reward": "a +', 2, 11, 'cut short'],
  ['"dynamics": { "a":\n { "chance": 1.5 } } }', 3, 2, 'from 0 to 1'],
])('gives the place of the mistake in %j', (rest, line, column, message) => {
  const text = `{ "variables": { "a": "boolean" }, "actions": { "go": {} },\n${rest}`;
  const error = errorOf(() => parseModel(text, { file: 'm.json' }));
  expect(error).toMatchObject({ file: 'm.json', line, column });
  expect(error.reason).toContain(message);
});

test('names the limit on every kind of nesting', () => {
  const deep = 200_000;
  const limit = String(LIMITS.nesting);
  expect(errorOf(() => parseModel('['.repeat(deep))).reason).toContain(limit);
  for (const opening of ['(', '!', 'on ? 1 : ', 'abs(', 'wear / ']) {
    expect(faultOf({ reward: `${opening.repeat(deep)}1` })).toContain(limit);
  }
  const define = Object.fromEntries(
    Array.from({ length: 5000 }, (_, at) => [`d${at}`, `abs(d${at + 1})`]),
  );
  expect(faultOf({ define: { ...define, d5000: 'wear' } })).toContain(limit);
});

test('refuses too many values before it has made them all', () => {
  const range = { min: 1, max: LIMITS.domainSize };
  const many = Object.fromEntries(Array.from({ length: 1000 }, (_, at) => [`v${at}`, range]));
  expect(faultOf({ variables: many })).toContain(`limit is ${LIMITS.totalValues}`);
});

test.each([
  ['+', (inner: string) => `${inner} + 1`, LIMITS.nesting - 1],
  ['==', (inner: string) => `${inner} == wear`, 1],
  ['switch', (inner: string) => ({ switch: 'on', cases: { false: inner }, default: 1 }), 0],
])('the limit on nesting is the true one for a chain of definitions with %s', (_, link, value) => {
  const chain = (length: number) => {
    const links = Array.from({ length }, (_, at) => [`d${at + 1}`, link(at ? `d${at}` : 'wear')]);
    return { define: Object.fromEntries(links), reward: `d${length}` };
  };
  expect(probe(modelOf({ variables, ...chain(LIMITS.nesting - 1) })).reward).toBe(value);
  expect(faultOf(chain(LIMITS.nesting))).toContain(`the limit is ${LIMITS.nesting}`);
});

test('a definition that doubles at each of 100 levels is read once, right or wrong', () => {
  const levels = Array.from({ length: 100 }, (_, at) => [`d${at + 1}`, `d${at} + d${at}`]);
  const from = (d0: string) => ({ define: { d0, ...Object.fromEntries(levels) }, reward: 'd100' });
  expect(probe(modelOf({ variables, ...from('wear') }), { wear: 1 }).reward).toBe(2 ** 100);
  expect(faultOf(from('waer'))).toContain('Did you mean "wear"?');
});
