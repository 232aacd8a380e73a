import { expect, test } from 'vitest';
import { parseStateFlag } from '../../../src/cli/flags/state-flag.js';
import { StateSpace } from '../../../src/model/state-space.js';
import { fuzz } from '../../support/fuzz.js';

const space = new StateSpace([
  { name: 'at(x1,y2)', values: [false, true] },
  { name: 'a', values: [0, 1, 1.5] },
  { name: 'a=b', values: ['p', 'p,q', 'x=1'] },
]);

test.each([
  ['at(x1,y2)=true,a=1,a=b=p', [true, 1, 'p']],
  ['a=b=p,q,at(x1,y2)=false,a=1.50', [false, 1.5, 'p,q']],
  ['at(x1,y2)=TRUE,a=0,a=b=p', [true, 0, 'p']],
  [' a = 0 , a=b = x=1, at(x1,y2) = true, ', [true, 0, 'x=1']],
])('reads %s', (text, values) => {
  expect(Object.values(parseStateFlag(text, space))).toEqual(values);
});

test.each([
  ['at(x1,y3)=true', 'Did you mean "at(x1,y2)"'],
  ['a=2', '"2" is not a value of a'],
  ['a=', 'is not a value of a'],
  ['a=0,a=1', 'a is given twice'],
  ['a=0,oops', 'Expected variable=value, not "oops"'],
  ['__proto__=1', 'Unknown variable "__proto__"'],
  ['a=0', 'no value for at(x1,y2), a=b'],
])('refuses %s', (text, message) => {
  expect(() => parseStateFlag(text, space)).toThrow(message);
});

test('finds a label with a comma in the other normal form', () => {
  const accented = new StateSpace([{ name: 'é', values: ['thé', 'thé, café'] }]);
  expect(parseStateFlag('é=thé, café'.normalize('NFD'), accented)).toEqual({ é: 'thé, café' });
});

test('gives a state or a typed error for any text', () => {
  const { accepted, kindsOfError } = fuzz({
    seeds: ['at(x1,y2)=true,a=1,a=b=p', 'a=b=p,q, at(x1,y2) = false, a=1.50'],
    read: (text) => expect(Object.keys(parseStateFlag(text, space))).toHaveLength(3),
    runs: 2000,
  });
  expect(accepted).toBeGreaterThan(50);
  expect(kindsOfError).toBeGreaterThan(3);
});
