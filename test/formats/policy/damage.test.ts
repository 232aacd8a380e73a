import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readPolicyLines } from '../../../src/formats/policy/line-reader.js';
import { packArray } from '../../../src/formats/policy/packed-array.js';
import { parsePolicy } from '../../../src/formats/policy/parse-policy.js';
import { serializePolicy } from '../../../src/formats/policy/writer.js';
import { PolicyError } from '../../../src/support/errors.js';
import {
  densePolicy,
  graphPolicy,
  kilnAnswers,
  sparsePolicy,
} from '../../support/sample-policies.js';

const POLICIES = { graph: graphPolicy(), dense: densePolicy(), sparse: sparsePolicy() };
const TEXT = serializePolicy(POLICIES.dense);

const ints = (...cells: number[]) => packArray(Int32Array.from(cells));
const bytes = (...cells: number[]) => packArray(Uint8Array.from(cells));
const doubles = (...cells: number[]) => packArray(Float64Array.from(cells));

async function* linesOf(text: string) {
  yield* text.split('\n');
}
const READERS = [
  async (text: string) => parsePolicy(text, { file: 'p.json' }),
  (text: string) => readPolicyLines(linesOf(text), 'p.json'),
];

test.each([
  ['graph', 'stages.0.choice.nodes', ints(1, 0, -1), 'cycle'],
  ['graph', 'stages.0.choice.nodes', ints(1, 1, -1, 1, 0, -1), 'cycle'],
  ['graph', 'stages.0.choice.nodes', ints(1, -1, -5), 'leaf that is out of range'],
  ['graph', 'stages.0.choice.nodes', ints(3, -1, -1), 'variable that is out of range'],
  ['graph', 'stages.0.choice.nodes', ints(0, -1, -1), 'cut short'],
  ['graph', 'stages.0.choice.root', 3, 'node that is out of range'],
  ['graph', 'stages.0.choice.root', 0.5, 'no root'],
  ['graph', 'stages.0.choice.leaves', doubles(0, 1, 2, 4), 'set of actions that is out of range'],
  ['graph', 'stages.0.choice.leaves', doubles(0, 1, 2, 0.5), 'set of actions that is out of range'],
  ['graph', 'stages.0.choice.leaves', doubles(1, 0, 2, 3), 'checksum'],
  ['graph', 'stages.0.value.leaves', doubles(0, NaN, 0, 0), 'not finite'],
  ['graph', 'stages.0.value.leaves.base64', '@@', 'base64'],
  ['graph', 'stages.0.value.leaves.base64', 'AAAA', 'middle of a number'],
  ['graph', 'stages.0.value.kind', 'sparse', 'missing'],
  ['graph', 'stages.1', { sameAs: 0 }, 'more stages than steps'],
  ['graph', 'stages', [], 'no stages'],
  ['graph', 'actionSets.0', [3], 'index that is out of range'],
  ['graph', 'actionSets.1', [2, 1], 'out of order'],
  ['graph', 'actions', ['wait', 'fire', 'vent'], 'checksum'],
  ['graph', 'variables.1.name', 'heat', 'same name'],
  ['graph', 'variables.1.values', [], '0 values'],
  ['graph', 'variables.1.values', [0, 'a'], 'one type'],
  ['graph', 'discount', 2, 'discount'],
  ['graph', 'version', '1', 'version'],
  ['graph', 'checksum', undefined, 'checksum'],
  ['dense', 'stages.0.value.order', [0, 0, 1], 'each variable once'],
  ['dense', 'stages.0.value.entries', doubles(1), 'wrong length'],
  ['dense', 'stages.0.value.kind', 'sparse', 'needs a list'],
  ['dense', 'stages.2.sameAs', 2, 'no earlier stage'],
  ['dense', 'planned.leaves', doubles(0, 2), 'other than 0 and 1'],
  ['dense', 'planned.nodes', ints(1, -1, -1), 'is empty'],
  ['sparse', 'planned', { kind: 'list', count: 0, states: bytes() }, 'is empty'],
  ['sparse', 'planned.count', 1e15, 'wrong length'],
  ['sparse', 'planned.states', bytes(7, 0, 0), 'value that is out of range'],
  ['sparse', 'planned.states', bytes(0, 0, 0), 'listed twice'],
  ['sparse', 'stages.0.choice.entries', bytes(0, 0), 'wrong length'],
] as const)('%s policy with a bad %s (%#)', (kind, path, value, problem) => {
  const document = JSON.parse(serializePolicy(POLICIES[kind]));
  const keys = path.split('.');
  keys.slice(0, -1).reduce((parent, key) => parent[key], document)[keys.at(-1)!] = value;
  const read = () => parsePolicy(JSON.stringify(document), { file: 'p.json' });
  expect(read).toThrow(PolicyError);
  expect(read).toThrow(new RegExp(`^p.json: .*damaged: .*${problem}`));
});

test.each(READERS)('a newer version is refused by name, whatever follows (%#)', async (read) => {
  const newer = TEXT.replace('"version":1', '"version":7');
  for (const text of [newer, newer.slice(0, 60)]) {
    await expect(read(text)).rejects.toThrow(/version 7, which is newer/);
  }
});

test.each(READERS)('a file cut anywhere is refused (%#)', async (read) => {
  for (let end = 0; end < TEXT.trimEnd().length; end++) {
    await expect(read(TEXT.slice(0, end))).rejects.toThrow(end > 0 ? /cut short/ : PolicyError);
  }
});

test.each(READERS)('any edit gives an error or the same answers (%#)', async (read) => {
  const insertion = fc.string({ unit: fc.constantFrom(...'019-.eAZ/="{}[],:\n '), maxLength: 2 });
  const policies = fc.constantFrom(...Object.values(POLICIES));
  const edits = [policies, fc.nat(), fc.nat(2), insertion] as const;
  const property = fc.asyncProperty(...edits, async (policy, place, removed, inserted) => {
    const text = serializePolicy(policy);
    const at = place % text.length;
    await read(text.slice(0, at) + inserted + text.slice(at + removed)).then(
      (edited) => expect(kilnAnswers(edited)).toEqual(kilnAnswers(policy)),
      (error) => expect(error).toBeInstanceOf(PolicyError),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('a cut names its line', () => {
  const text = TEXT.split('\n').slice(0, 14).join('\n').slice(0, -30);
  expect(() => parsePolicy(text)).toThrow(expect.objectContaining({ line: 14 }));
});

test.each(['', ']'.repeat(200_000)])('deep brackets do not overflow the stack (%#)', (closing) => {
  const text = TEXT.replace('"name"', `"more":${'['.repeat(200_000)}${closing},"name"`);
  expect(() => parsePolicy(text)).toThrow(/nested too deeply/);
});

test.each([
  ['{ "variables": { "a": "boolean" }, "actions": {} }', 'is a model'],
  ['// Coffee\n(variables (a yes no))', 'is a model'],
  ['[1, 2]', 'not a saved policy'],
  [' ', 'empty'],
])('says what %j is', (text, kind) => {
  expect(() => parsePolicy(text)).toThrow(kind);
});
