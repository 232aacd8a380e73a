import { expect, test } from 'vitest';
import { Signature } from '../../src/model/signature.js';

const signature = new Signature(
  [
    { name: 'rate', values: [0.1, 0.3, 2] },
    { name: 'mode', values: ['low', 'high'] },
  ],
  [{ name: 'wish', values: ['high', 'none'] }],
);

test('slots are the state, its next values, and the draws', () => {
  const names = [...signature.sizes.keys()].map((slot) => signature.nameOf(slot));
  expect(names).toEqual(['rate', 'mode', 'next(rate)', 'next(mode)', 'wish']);
});

test('a label has one code in every variable', () => {
  const high = signature.labelCode('high')!;
  expect([signature.indexOfCode(1, high), signature.indexOfCode(4, high)]).toEqual([1, 0]);
  expect(signature.indexOfCode(1, signature.labelCode('none')!)).toBe(-1);
});

test('rounding noise still finds a listed number, and a real difference does not', () => {
  const indices = [0.1 + 0.2, 2 - 1e-12, 0.31, NaN].map((code) => signature.indexOfCode(0, code));
  expect(indices).toEqual([1, 2, -1, -1]);
});
