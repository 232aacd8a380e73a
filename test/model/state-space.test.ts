import { expect, test } from 'vitest';
import { StateSpace } from '../../src/model/state-space.js';

const space = new StateSpace([
  { name: 'wear', values: [0, 3] },
  { name: 'spare', values: [false, true] },
  { name: 'floor', values: ['ground', '1', 'true'] },
]);

test('takes a value in either spelling, and variables in any order', () => {
  const indices = space.encode({ floor: 1, spare: 'true', wear: '3' });
  expect([...indices]).toEqual([1, 1, 1]);
  expect(space.decode(indices)).toEqual({ wear: 3, spare: true, floor: '1' });
  expect(space.describe(indices)).toBe('wear=3,spare=true,floor=1');
  expect(space.count).toBe(12);
});

test.each([
  ['NFC', 'NFD'],
  ['NFD', 'NFC'],
])('takes names of a model in %s from a state in %s', (own, other) => {
  const spelt = (form: string) => ['café', 'thé'].map((name) => name.normalize(form));
  const [[name, label], [givenName, givenLabel]] = [spelt(own), spelt(other)];
  const accented = new StateSpace([{ name, values: ['eau', label] }]);
  expect([...accented.encode({ [givenName]: givenLabel })]).toEqual([1]);
  expect(() => accented.encode({ [name]: label, [givenName]: label })).toThrow('given twice');
});

test.each([
  [{ waer: 0 }, 'Did you mean "wear"?'],
  [{ wear: 0 }, 'no value for spare, floor'],
  [{ wear: '' }, 'is not a value of wear'],
  [{ floor: 'gruond' }, 'Did you mean "ground"?'],
])('refuses %j', (state, message) => {
  expect(() => space.encode(state)).toThrow(message);
});
