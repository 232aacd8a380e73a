import { expect, expectTypeOf, test } from 'vitest';
import { defineModel } from '../../src/formats/define-model.js';
import { errorOf, probe } from './probe.js';

const variables = { on: 'boolean' } as const;

test('literal names flow into the types of states and actions', () => {
  const model = defineModel({
    variables: { mode: ['low', 'high'], on: 'boolean', size: [1, 5], n: { min: 0, max: 2 } },
    actions: { flip: { effects: { on: { chance: 0.25 } } }, wait: { cost: undefined } },
  });
  expectTypeOf(model.actions).toEqualTypeOf<readonly ('flip' | 'wait')[]>();
  expectTypeOf(model.stateType!).toEqualTypeOf<{
    readonly mode: 'low' | 'high';
    readonly on: boolean;
    readonly size: 1 | 5;
    readonly n: number;
  }>();
  expect(model.stateCount).toBe(24);
  expect(probe(model).next('on')).toEqual({ false: 0.75, true: 0.25 });
});

test('errors and warnings give a key path and no line', () => {
  const error = errorOf(() => defineModel({ variables, actions: { 'go on': { cost: 'onn' } } }));
  expect(error.message).toBe('actions["go on"].cost: Unknown name "onn". Did you mean "on"?');
  expect(error.line).toBeUndefined();
  const dynamics = { on: { chance: { true: 0.5, false: 0.499 } } };
  const { warnings } = defineModel({ variables, dynamics, actions: { go: {} } });
  expect(warnings[0]).toMatch(/^dynamics\.on: /);
});

test.each([
  [NaN, 'NaN'],
  [-Infinity, '-Infinity'],
  [() => 1, 'a Function'],
  [new Map(), 'a Map'],
  [1n, 'a BigInt'],
])('refuses %s, which JSON cannot hold', (cost, found) => {
  const error = errorOf(() => defineModel({ variables, actions: { go: { cost: cost as never } } }));
  expect(error.message).toMatch(/^actions\.go\.cost: /);
  expect(error.message).toContain(`not ${found}.`);
});

test('refuses an object that contains itself', () => {
  const reward = { if: 'on', then: 1, else: 0 as never };
  reward.else = reward as never;
  const error = errorOf(() => defineModel({ variables, actions: { go: {} }, reward }));
  expect(error.message).toContain('nesting');
});
