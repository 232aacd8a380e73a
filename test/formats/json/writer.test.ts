import { expect, test } from 'vitest';
import { modelToJson } from '../../../src/formats/json/writer.js';
import { parseModel } from '../../../src/formats/parse-model.js';
import { plan } from '../../../src/planning/plan.js';
import { behaviourOf, errorOf, modelOf, probe, statesOf } from '../probe.js';
import { SAMPLES } from './samples.js';

test('writes a model as a person would', () => {
  const definition = {
    name: 'Tank',
    variables: { level: { min: 0, max: 3 }, mode: ['low', 'high'], on: 'boolean' },
    draws: { leak: 'boolean' },
    define: { full: 'level == 3' },
    dynamics: { leak: { chance: 0.1 }, level: 'max(level - leak, 0)' },
    actions: {
      wait: {},
      fill: { when: '!full', effects: { level: 3, on: true }, cost: 'mode == high ? 4 : 1' },
    },
    goals: { supply: { weight: 2, reward: '(level + 1) * -on' } },
    terminal: 'full && on',
    initial: { level: 0, mode: { chance: { low: 0.25, high: 0.75 } }, on: false },
    horizon: 5,
  };
  const text = modelToJson(modelOf(definition));
  expect(JSON.parse(text)).toEqual(definition);
  expect(text).toContain('  "draws": { "leak": "boolean" },\n');
});

test('keeps apart names, labels and expressions that are spelled alike', () => {
  const model = modelOf({
    variables: {
      a: [0, 1, 2],
      'a + 1': 'boolean',
      true: 'boolean',
      b: ['a', "it's", '1', 'true', "'a'"],
    },
    dynamics: {
      a: { chance: { '(1)': 0.25, '(1.0)': 0.25, '(2 - a)': 0.5 } },
      true: { chance: { '(true)': 0.5, "var('a + 1')": 0.5 } },
      b: { switch: 'a', cases: { 0: 'a', 1: "it's", 2: { chance: { 1: 0.5, "'a'": 0.5 } } } },
    },
    actions: { act: { cost: "2 - (a - (b == 'a')) / (2 * 3) - -var('true')" } },
    reward: '(a + 1)',
  });
  expect(behaviourOf(parseModel(modelToJson(model)))).toEqual(behaviourOf(model));
});

test('moves an effect that most actions have into dynamics', () => {
  const fade = 'x (x (true (0.75 0.25)) (false (0 1)))';
  const model = parseModel(`(variables (x true false) (y p q r))
    action a ${fade} endaction action b ${fade} endaction action hold endaction
    reward [+ (y (p (1)) (q (2))) (x (true (3)))]`);
  const text = modelToJson(model);
  expect(JSON.parse(text)).toMatchObject({
    dynamics: { x: { if: 'x', then: { chance: 0.75 }, else: false } },
    actions: { hold: { effects: { x: 'x' } } },
  });
  expect(behaviourOf(parseModel(text))).toEqual(behaviourOf(model));
});

test('names shared parts, so that the output stays linear', () => {
  let text = '(variables (x a b c)) dd d0 (x (a (1)) (b (2))) enddd';
  for (let i = 1; i <= 80; i++) text += ` dd d${i} [+ (d${i - 1}) (d${i - 1})] enddd`;
  const written = modelToJson(parseModel(`${text} action go endaction reward (d80)`));
  expect(written.length).toBeLessThan(5000);
  expect(probe(parseModel(written), { x: 'b' }).reward).toBe(2 ** 81);
});

test.each(Object.entries(SAMPLES))('a model with %s plans the same when written', (_, sample) => {
  const model = parseModel(JSON.stringify(sample));
  const [original, copy] = [model, parseModel(modelToJson(model))].map((subject) => {
    const { policy, initial } = plan(subject, { allStates: true, engine: 'table' });
    const answers = statesOf(model).map((state) => [policy.value(state), policy.actions(state)]);
    return { actions: subject.actions, initial, answers };
  });
  expect(copy).toEqual(original);
});

test('keeps choices and distributions, however many combinations there are', () => {
  const text = modelToJson(
    modelOf({
      variables: { 'on[m in 1..60]': 'boolean', n: { min: 0, max: 1000, step: 5 } },
      actions: {
        set: {
          choose: { 'to[m in 1..60]': 'boolean' },
          effects: { 'on[m in 1..60]': '!to[m]', n: { poisson: 'next(on[2]) + 1' } },
        },
      },
    }),
  );
  expect(text.length).toBeLessThan(6000);
  expect(JSON.parse(text)).toMatchObject({
    variables: { n: { min: 0, max: 1000, step: 5 } },
    actions: {
      set: {
        choose: { 'to[60]': 'boolean' },
        effects: { 'on[7]': '!to[7]', n: { poisson: 'next(on[2]) + 1' } },
      },
    },
  });
});

test('a horizon that outruns a list is still an error', () => {
  const copy = parseModel(modelToJson(modelOf(SAMPLES.time)));
  expect(errorOf(() => plan(copy, { horizon: 4 })).reason).toContain('step=3');
});

test('names that only look like members keep their meaning', () => {
  const model = modelOf({
    variables: { i: [1, 2], 'x[1]': [0, 1], 'x[2]': [2, 3], 'x[i]': [4, 5], 'x[01]': [6, 7] },
    reward: "var('x[1]') + 10 * var('x[i]') + 100 * var('x[01]')",
  });
  expect(behaviourOf(parseModel(modelToJson(model)))).toEqual(behaviourOf(model));
});

test('keeps the objective', () => {
  const model = modelOf({ variables: { a: 'boolean' }, objective: 'average' });
  expect(parseModel(modelToJson(model)).objective).toBe('average');
});
