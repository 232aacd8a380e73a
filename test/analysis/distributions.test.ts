import { expect, it } from 'vitest';
import { initialDistribution, transition } from '../../src/analysis/distributions.js';
import { defineModel } from '../../src/formats/define-model.js';
import { OptionError, QueryError } from '../../src/support/errors.js';
import type { Distribution } from '../../src/probability/index.js';
import { anyModel, checkOnModels } from '../properties/cases.js';
import { modelOf, oracleOf } from '../properties/guarantees.js';
import { upTo } from '../support/combinations.js';

it('agrees with brute force on starts and on every transition', () => {
  checkOnModels(40, anyModel, (file) => {
    const { states, byStep = [states], start } = oracleOf(file).mdp;
    const model = modelOf(file);
    const expectSame = (found: Distribution<object>, listed: (readonly [number, number])[]) => {
      const possible = listed.filter(([, p]) => p > 0);
      const errors = possible.map(([at, p]) => Math.abs(found.probability(states[at].state) - p));
      expect(found.size).toBe(possible.length);
      expect(Math.max(...errors)).toBeLessThan(1e-12);
    };
    if (start) expectSame(initialDistribution(model), start);
    else expect(() => initialDistribution(model)).toThrow('no initial state');
    const step = byStep.length >> 1;
    for (const { state, choices } of byStep[step]) {
      for (const action of model.actions) {
        const choice = choices.find((allowed) => allowed.action === action);
        const ask = () => transition(model, state as never, action, { step });
        if (choice) expectSame(ask(), choice.next);
        else expect(ask).toThrow(QueryError);
      }
    }
  });
});

const walk = defineModel({
  variables: { x: { min: 0, max: 2 } },
  actions: {
    step: { effects: { x: { chance: { 'x + 1': 0.75, x: 0.25 } } } },
    back: { when: 'x > 0', effects: { x: 'x - 1' } },
  },
  terminal: 'x == 2',
});

it.each<[string, object, string]>([
  ['Unknown action "stop". Did you mean "step"?', { x: 0 }, 'stop'],
  ['Action "back" is not allowed in the state x=0. Expected one of: step.', { x: 0 }, 'back'],
  ['The state x=2 is terminal', { x: 2 }, 'step'],
  ['"3" is not a value of x', { x: 3 }, 'step'],
  ['no value for x', {}, 'step'],
])('refuses with: %s', (message, state, action) => {
  const ask = () => transition(walk, state as never, action as never);
  expect(ask).toThrow(QueryError);
  expect(ask).toThrow(message);
});

const names = upTo(40).map((i) => `coin${i}`);
const each = (value: unknown) => Object.fromEntries(names.map((name) => [name, value]));

it('refuses to list too many states', () => {
  const model = defineModel({
    variables: each('boolean'),
    actions: { toss: { effects: each({ chance: 0.5 }) } },
    initial: each({ chance: 0.5 }),
  } as never);
  expect(() => initialDistribution(model)).toThrow('starts in more than 100000 states');
  expect(() => transition(model, each(true) as never, 'toss', { maxOutcomes: 9 })).toThrow(
    'Action "toss" leads to more than 9 states',
  );
  expect(transition(walk, { x: 0 }, 'step', { maxOutcomes: 2 }).size).toBe(2);
  expect(() => initialDistribution(model, { maxOutcomes: 0 })).toThrow(OptionError);
});

it('skips draws that only a reward reads', () => {
  const model = defineModel({
    variables: { on: 'boolean' },
    draws: each('boolean'),
    dynamics: { ...each({ chance: 0.25 }), on: 'coin0' },
    actions: { toss: { reward: names.join(' + ') } },
  } as never);
  expect(transition(model, { on: false } as never, 'toss').probability({ on: true })).toBe(0.25);
});
