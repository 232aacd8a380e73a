import { expect, test } from 'vitest';
import { parseStatesFile } from '../../../src/cli/input/states-file.js';
import { StateSpace } from '../../../src/model/state-space.js';
import { fuzz } from '../../support/fuzz.js';

const space = new StateSpace([
  { name: 'é', values: ['constructor', 'thé'] },
  { name: '__proto__', values: [false, true] },
  { name: 'n', values: [0, 1] },
]);
const STATES = `[{ "é": "thé", "__proto__": true, "n": 0 }, // the other
  { "n": "1", "__proto__": "False", "é": "constructor", },]`;
const read = (text: string) =>
  parseStatesFile({ file: 's', text }, space).map(({ state }) => [...space.encode(state)]);

test.each(['NFC', 'NFD'])('reads states in %s', (form) => {
  expect(read(STATES.normalize(form))).toEqual([
    [1, 1, 0],
    [0, 0, 1],
  ]);
});

test('points at the mistake, not at a name in the other form', () => {
  expect(() => read('[{ "e\u0301": "thé",\n"n": 7 }]')).toThrow('s:2:6: "7" is not a value of n');
});

test('gives states or a typed error for any text', () => {
  const { accepted, kindsOfError } = fuzz({ seeds: [STATES], read, runs: 2000 });
  expect(accepted).toBeGreaterThan(50);
  expect(kindsOfError).toBeGreaterThan(10);
});
