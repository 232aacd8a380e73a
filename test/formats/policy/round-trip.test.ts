import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { listRecord, readList } from '../../../src/formats/policy/list-record.js';
import { packArray, unpackArray } from '../../../src/formats/policy/packed-array.js';
import { parsePolicy } from '../../../src/formats/policy/parse-policy.js';
import { serializePolicy } from '../../../src/formats/policy/writer.js';
import { StateList } from '../../../src/policy/state-list.js';
import {
  densePolicy,
  graphPolicy,
  kilnAnswers,
  sparsePolicy,
} from '../../support/sample-policies.js';

const sortingKeys = (_: string, value: unknown) =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

describe.each([
  ['graph', graphPolicy()],
  ['dense', densePolicy()],
  ['sparse', sparsePolicy()],
])('a %s policy', (kind, policy) => {
  const text = serializePolicy(policy);

  test('reads back with the same answers, to the bit', () => {
    const read = parsePolicy(text);
    expect(kilnAnswers(read)).toEqual(kilnAnswers(policy));
    expect(read.data).toMatchObject({
      ...policy.data,
      planned: read.data.planned,
      stages: read.data.stages,
    });
    expect(serializePolicy(read)).toBe(text);
  });

  test('saved in version 1 can still be read', () => {
    const saved = readFileSync(`test/fixtures/policy-v1-${kind}.json`, 'utf8');
    expect(kilnAnswers(parsePolicy(saved))).toEqual(kilnAnswers(policy));
  });

  test('outlasts editors and formatters', () => {
    const sorted = JSON.stringify(JSON.parse(text), sortingKeys, 4);
    const edited = `\ufeff// Ours.\n${sorted.replace(/\n}$/, ',\n}')}`.replaceAll('\n', '\r\n');
    expect(kilnAnswers(parsePolicy(edited))).toEqual(kilnAnswers(policy));
  });

  test('has the checksum that the format specifies', () => {
    const { stages, checksum, ...header } = JSON.parse(text);
    const canonical = [header, ...stages].map((part) => JSON.stringify(part, sortingKeys)).join('');
    expect(checksum).toBe(`crc32:${crc32(canonical).toString(16).padStart(8, '0')}`);
  });
});

test('a stage that repeats is stored once', () => {
  const text = serializePolicy(densePolicy());
  expect(JSON.parse(text).stages[2]).toEqual({ sameAs: 1 });
  const { stages } = parsePolicy(text).data;
  expect(stages[2]).toBe(stages[1]);
});

test('a graph refers to its nodes by number', () => {
  const { root, nodes } = JSON.parse(serializePolicy(graphPolicy())).stages[0].choice;
  const bytes = Buffer.from(nodes.base64, 'base64');
  const cells = Array.from({ length: bytes.length / 4 }, (_, at) => bytes.readInt32LE(4 * at));
  expect([root, cells]).toEqual([2, [1, -1, -2, 2, -2, -4, -4, 0, 0, 0, 0, 1, -3]]);
});

test('a list is a run of bits, the lowest first', () => {
  const { states } = JSON.parse(serializePolicy(sparsePolicy())).planned;
  // (4, 1, 2), (0, 0, 0) and (2, 1, 1), in 3 + 1 + 2 bits each.
  const bits = Buffer.from(states.base64, 'base64').readUIntLE(0, 3);
  expect(bits).toBe(0b011010_000000_101100);
});

test('lists of any shape read back', () => {
  const shapes = fc.array(fc.constantFrom(1, 2, 3, 256, 257, 100_000), { maxLength: 9 });
  const lists = shapes.chain((sizes) =>
    fc.tuple(fc.constant(sizes), fc.array(fc.tuple(...sizes.map((size) => fc.nat(size - 1))))),
  );
  const property = fc.property(lists, ([sizes, states]) => {
    const list = new StateList(Int32Array.from(sizes));
    const numbers = states.map((state) => list.add(state));
    const read = readList(listRecord(list), list.sizes);
    expect(states.map((state) => read.indexOf(state))).toEqual(numbers);
  });
  fc.assert(property, { seed: 1 });
});

test('a long array that is a view of another is plain base64', () => {
  const numbers = Float64Array.from({ length: 10_001 }, (_, at) => Math.sin(at)).subarray(1);
  const packed = packArray(numbers);
  expect(packed.base64).toBe(Buffer.from(numbers.slice().buffer).toString('base64'));
  expect(unpackArray(packed, ['float64'], 'they')).toEqual(numbers);
});
