import { expect, test } from 'vitest';
import { parseModel } from '../../src/formats/parse-model.js';
import { errorOf } from './probe.js';

const JSON_MODEL = '{ "variables": { "a": "boolean", }, /* none */ "actions": { "go": {} }, }';
const SPUDD_MODEL = '(variables (a true false)) action go endaction reward (1)';

test.each([JSON_MODEL, SPUDD_MODEL])('finds the format behind a mark and comments: %s', (text) => {
  const model = parseModel(`\uFEFF// one {\r\n/* two ( */ ${text}`, { file: 'misleading.csv' });
  expect(model.variables).toEqual([{ name: 'a', values: [false, true] }]);
  expect(model.actions).toEqual(['go']);
});

test.each([
  [' \n', 'm: The model is empty.'],
  ['// nothing', 'empty but for comments'],
  ['/* open', 'never closed'],
  ['PK\u0003\u0004\u0000', 'binary data'],
  ['a,b\n1,2', 'm:1:1: This is not a model in a known format: it begins with "a,b"'],
  ['{ "version": 3, "format": "fmdp-plan-policy" }', 'saved policy, not a model'],
  ['[1]', 'must be an object, not a list'],
])('says what %j is', (text, message) => {
  expect(errorOf(() => parseModel(text, { file: 'm' })).message).toContain(message);
});

test('refuses every proper prefix of a JSON model with a typed error', () => {
  for (let length = 1; length < JSON_MODEL.length; length++) {
    expect(errorOf(() => parseModel(JSON_MODEL.slice(0, length))).line).toBe(1);
  }
});
