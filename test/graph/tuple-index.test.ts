import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TupleIndex } from '../../src/graph/tuple-index.js';
import { checkProperty, NO_TIME_LIMIT } from '../support/check-property.js';

const entries = fc.oneof(fc.nat(3), fc.integer());
/** Some lists are long enough for the index to grow twice. */
const tupleLists = fc.nat(4).chain((width) => {
  const tuple = fc.array(entries, { minLength: width, maxLength: width });
  return fc.record({
    width: fc.constant(width),
    added: fc.array(tuple, { maxLength: 1500, size: 'max' }),
    asked: fc.array(tuple),
  });
});

describe('a tuple index', NO_TIME_LIMIT, () => {
  it('numbers distinct tuples in the order they came, and knows no others', () => {
    checkProperty(40, tupleLists, ({ width, added, asked }) => {
      const distinct = [...new Map(added.map((tuple) => [String(tuple), tuple])).values()];
      const numbers = new Map(distinct.map((tuple, number) => [String(tuple), number]));
      const numberOf = (tuple: number[]) => numbers.get(String(tuple)) ?? -1;

      const index = new TupleIndex(width);
      expect(added.map((tuple) => index.add(Int32Array.from(tuple)))).toEqual(added.map(numberOf));
      expect(index.count).toBe(distinct.length);
      expect([...index.tuples.subarray(0, width * index.count)]).toEqual(distinct.flat());
      const all = [...added, ...asked];
      expect(all.map((tuple) => index.indexOf(Int32Array.from(tuple)))).toEqual(all.map(numberOf));
    });
  });
});
