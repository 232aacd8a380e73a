import { expect, test } from 'vitest';
import { Phrases } from '../../../src/analysis/rules/phrases.js';

const set = (marks: string) => Uint8Array.from(marks, Number);
const DIGITS = [0, 1, 2, 3, 4, 5];
const LETTERS = [...'abcde'];

test.each([
  [DIGITS, '011100', '1–3'],
  [DIGITS, '001111', '≥ 2'],
  [DIGITS, '110000', '≤ 1'],
  [DIGITS, '110111', 'not 2'],
  [DIGITS, '100011', '0, ≥ 4'],
  [[-3, -2, -1, 0], '0110', '-2 to -1'],
  [[5, 0.5, -2], '110', '≥ 0.5'],
  [[false, true], '10', 'false'],
  [LETTERS, '11000', 'a, b'],
  [LETTERS, '01111', 'not a'],
  [LETTERS, '00111', 'not (a, b)'],
  [['not a', 'a, b', '', 'x', 'y', 'z'], '111000', '"not a", "a, b", ""'],
])('of %j, the set %s reads %s', (values, marks, text) => {
  expect(new Phrases({ name: 'x', values }).text(set(marks))).toBe(text);
});

test.each([
  [DIGITS, '010100', '011110', '1–3'],
  [DIGITS, '001010', '101111', '≥ 2'],
  [DIGITS, '000100', '001111', '3'],
  [LETTERS, '10000', '11100', 'a'],
  [LETTERS, '11100', '11110', 'not e'],
])('of %j, the plainest set from %s up to %s is %s', (values, needed, safe, text) => {
  const phrases = new Phrases({ name: 'x', values });
  expect(phrases.text(phrases.plainest(set(needed), set(safe)))).toBe(text);
});
