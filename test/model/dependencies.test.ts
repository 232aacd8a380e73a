import { expect, test } from 'vitest';
import { startOrder, stepOf } from '../../src/model/dependencies.js';
import { FormulaBuilder } from '../../src/model/formula-builder.js';
import { errorOf, modelOf } from '../formats/probe.js';

const variables = { a: 'boolean', b: 'boolean', c: 'boolean' };
const draws = { coin: 'boolean', unused: 'boolean' };

test('a step has each target after those it reads, and nothing idle', () => {
  const dynamics = { a: 'next(b)', b: 'coin', c: 'c', coin: { chance: 0.5 }, unused: true };
  const { parts } = modelOf({ variables, draws, dynamics });
  const builder = new FormulaBuilder(parts.signature);
  const step = stepOf(parts, parts.actions[0], (variable) => builder.read(variable));
  expect([...step.effects.keys()]).toEqual([3, 1, 0]);
  expect(step.coupled).toEqual([3, 1]);
});

test('a start comes after those it reads', () => {
  const { parts } = modelOf({ variables, initial: { a: 'c', b: true, c: '!b' } });
  expect(startOrder(parts.signature, parts.initial!)).toEqual([1, 2, 0]);
});

test.each([
  [{ dynamics: { a: 'next(a)' } }, /next\(a\) reads next\(a\)/],
  [{ dynamics: { a: 'next(b)', b: 'next(a)' } }, /next\((.)\) reads next\(.\) reads next\(\1\)/],
  [{ dynamics: { a: 'coin' } }, /the draw coin, which has no effect/],
  [{ initial: { a: 'b', b: 'a', c: true } }, /initial values form a cycle/],
])('refuses %j', (parts, message) => {
  expect(errorOf(() => modelOf({ variables, draws, ...parts })).reason).toMatch(message);
});
