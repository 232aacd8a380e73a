import { expect, test } from 'vitest';
import { FormulaBuilder } from '../../src/model/formula-builder.js';
import { slotsOf } from '../../src/model/formula.js';
import { Signature } from '../../src/model/signature.js';
import { substitution } from '../../src/model/substitution.js';

const builder = new FormulaBuilder(
  new Signature([
    { name: 'n', values: [0, 1, 2] },
    { name: 'on', values: [false, true] },
    { name: 'mode', values: ['low', 'high'] },
  ]),
);
const [n, on, mode] = [0, 1, 2].map((slot) => builder.read(slot));
const number = (value: number) => builder.number(value);

test('equal formulas are one object, and a label is not its code', () => {
  expect(builder.binary('+', [n, on])).toBe(builder.binary('+', [n, on]));
  expect(builder.binary('/', [n, on])).not.toBe(builder.binary('/', [on, n]));
  expect(builder.label('low')).not.toBe(number(0));
});

test('folds constants and neutral operands', () => {
  expect(builder.binary('*', [number(2), number(3), number(4)])).toBe(number(24));
  expect(builder.binary('+', [number(0), n])).toBe(n);
  expect(builder.binary('||', [on, number(2)])).toBe(number(1));
  expect(builder.if(number(0), n, on)).toBe(on);
});

test('a conjunction of one number is still 0 or 1', () => {
  expect(builder.binary('&&', [on, number(1)])).toBe(on);
  const conjunction = builder.binary('&&', [n, number(1)]);
  expect(substitution(builder, new Map([[0, 2]]))(conjunction)).toBe(number(1));
});

test('a switch that repeats its slot is a read, and a certain chance is its value', () => {
  expect(builder.switch(2, [builder.label('low'), builder.label('high')])).toBe(mode);
  const outcomes = [
    { value: n, probability: number(1) },
    { value: on, probability: number(0) },
  ];
  expect(builder.chance(outcomes)).toBe(n);
});

test('substitution removes a slot and folds what that decides', () => {
  const formula = builder.switch(2, [builder.binary('*', [n, on]), number(7)]);
  expect(slotsOf(formula)).toEqual([0, 1, 2]);
  const fixed = new Map([
    [2, 0],
    [1, 1],
  ]);
  expect(substitution(builder, fixed)(formula)).toBe(n);
});
