import { expect, expectTypeOf, test } from 'vitest';
import { defineModel } from '../../src/formats/define-model.js';
import { Distribution } from '../../src/probability/index.js';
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

test('an infinite reward points to "when"', () => {
  const error = errorOf(() => defineModel({ variables, actions: { go: { reward: -Infinity } } }));
  expect(error.message).toContain('give it a "when"');
});

test('the options replace parameters', () => {
  const definition = {
    parameters: { n: 2 },
    variables: { 'on[i in 1..n]': 'boolean' },
    actions: { go: {} },
  } as const;
  expect(defineModel(definition).stateCount).toBe(4);
  expect(defineModel(definition, { parameters: { n: 5 } }).stateCount).toBe(32);
  expect(() => defineModel(definition, { parameters: { m: 5 } })).toThrow('no parameter "m"');
});

test('a Distribution is an effect, whose numbers go to the nearest value', () => {
  const spread = Distribution.fromSamples([-7, 0.14, 0.15, 0.26, 0.3, 0.31, 9, 9]);
  const model = defineModel({
    variables: { x: [0.3, 0.1, 0.2], chance: [0, 1], on: 'boolean', mode: ['low', 'a + b'] },
    define: { shared: spread },
    dynamics: {
      x: 'shared',
      chance: spread,
      on: { chance: Distribution.fromSamples([true, false, false, false]) },
      mode: { if: 'on', then: 'low', else: Distribution.fromSamples(['low', 'a + b']) },
    },
    actions: { wait: {}, other: { effects: { chance: { chance: spread.map((x) => -x) } } } },
  });
  const { next } = probe(model);
  expect(next('x')).toEqual({ 0.1: 2 / 8, 0.2: 1 / 8, 0.3: 5 / 8 });
  expect(next('chance')).toEqual({ 0: 6 / 8, 1: 2 / 8 });
  expect(next('chance', 1)).toEqual({ 0: 7 / 8, 1: 1 / 8 });
  expect(next('on')).toEqual({ true: 0.25, false: 0.75 });
  expect(next('mode')).toEqual({ low: 0.5, 'a + b': 0.5 });
});

test('a table beside a Distribution is not rounded, and a joint Distribution is refused', () => {
  const read = (x: object) => () =>
    defineModel({
      variables: { x: [0, 1], y: [0, 1] },
      actions: { go: { effects: { x: x as never, y: Distribution.fromSamples([3]) } } },
    });
  expect(errorOf(read({ chance: { 0: 0.5, 3: 0.5 } })).message).toMatch(/^actions\.go\.effects\.x/);
  expect(errorOf(read(Distribution.fromSamples([{ x: 1 }]))).message).toContain('with map');
});
