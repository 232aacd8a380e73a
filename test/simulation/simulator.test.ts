import { describe, expect, it } from 'vitest';
import { defineModel } from '../../src/formats/define-model.js';
import { Simulator } from '../../src/simulation/simulator.js';
import { anyModel, checkOnModels } from '../properties/cases.js';
import { modelOf, oracleOf } from '../properties/guarantees.js';
import { upTo } from '../support/combinations.js';

const corridor = (changes = {}) =>
  defineModel({
    variables: { at: { min: 0, max: 2 } },
    actions: { go: { effects: { at: 'at + 1' }, cost: 1 }, rest: { when: 'at == 1' } },
    reward: 'at == 2 ? 10 : 0',
    terminal: 'at == 2',
    initial: { at: 0 },
    discount: 0.5,
    ...changes,
  });

function started(...args: ConstructorParameters<typeof Simulator>) {
  const simulator = new Simulator(...args);
  simulator.reset();
  return simulator;
}

/** By Hoeffding's bound, a right sampler fails one comparison in a billion. */
function expectFrequencies(drawn: number[], expected: (readonly [number, number])[]) {
  const margin = Math.sqrt(Math.log(2e9) / (2 * drawn.length));
  const possible = new Set(expected.filter(([, chance]) => chance > 0).map(([to]) => to));
  expect(drawn.filter((to) => !possible.has(to))).toEqual([]);
  for (const [position, probability] of expected) {
    const share = drawn.filter((to) => to === position).length / drawn.length;
    expect(Math.abs(share - probability)).toBeLessThan(margin);
  }
}

describe('against brute force', () => {
  it('draws starts and next states with their probabilities, and allows the same actions', () => {
    checkOnModels(25, anyModel, (file) => {
      const { states, start } = oracleOf(file).mdp;
      const positions = new Map(states.map(({ state }, at) => [JSON.stringify(state), at]));
      const positionOf = (state: object) => positions.get(JSON.stringify(state))!;
      const simulator = new Simulator(modelOf(file));
      expectFrequencies(
        upTo(3000).map(() => positionOf(simulator.reset())),
        start ?? states.map((_, position) => [position, 1 / states.length]),
      );

      const from = states.findLast(({ choices }) => choices.length > 0);
      if (!from) return;
      const pinned = new Simulator(defineModel({ ...file, initial: from.state } as never));
      pinned.reset();
      expect(pinned.allowedActions()).toEqual(from.choices.map(({ action }) => action));
      for (const { action, next } of from.choices) {
        const step = () => (pinned.reset(), positionOf(pinned.step(action as never).state));
        expectFrequencies(upTo(3000).map(step), next);
      }
    });
  });
});

describe('the end of an episode', () => {
  const secondStep = (simulator: Simulator) => (simulator.step('go'), simulator.step('go'));

  it('pays the terminal state, discounted once', () => {
    const last = { state: { at: 2 }, reward: -1 + 0.5 * 10, terminated: true, truncated: false };
    expect(secondStep(started(corridor()))).toEqual(last);
    expect(secondStep(started(corridor(), { maxSteps: 2 }))).toEqual(last);
    expect(secondStep(started(corridor(), { discount: 1 })).reward).toBe(9);
  });

  it('does not pay it past the horizon', () => {
    expect(secondStep(started(corridor({ horizon: 2 }))).reward).toBe(-1);
    expect(secondStep(started(corridor({ horizon: 2 }), { horizon: Infinity })).reward).toBe(4);
  });

  it('truncates at the horizon or at maxSteps', () => {
    const cut = { terminated: false, truncated: true };
    expect(started(corridor({ horizon: 1 })).step('go')).toMatchObject(cut);
    expect(started(corridor(), { maxSteps: 1 }).step('go')).toMatchObject(cut);
  });

  it('takes one step of any action from a terminal start', () => {
    const simulator = started(corridor({ initial: { at: 2 } }));
    expect(simulator.allowedActions()).toEqual(['go', 'rest']);
    expect(simulator.step('rest')).toMatchObject({
      state: { at: 2 },
      reward: 10,
      terminated: true,
    });
  });
});

it('refuses a bad step, and stays where it was', () => {
  expect(() => new Simulator(corridor()).step('go')).toThrow('No episode has started');
  const simulator = started(corridor());
  expect(() => simulator.step('rets')).toThrow('Unknown action "rets". Did you mean "rest"?');
  expect(() => simulator.step('rest')).toThrow('"rest" is not allowed in the state at=0');
  expect(() => simulator.reset(0.5)).toThrow('seed must be a whole number');
  expect(simulator.step('go').state).toEqual({ at: 1 });
  simulator.step('go');
  expect(() => simulator.step('go')).toThrow('The episode has ended');
});

it('names a dead end', () => {
  const simulator = started(corridor({ actions: { rest: { when: 'at == 1' } } }));
  expect(() => simulator.allowedActions()).toThrow('No action is allowed in the state at=0');
});

it('pays the reward that was realised, in a model of any size with discount 1', () => {
  const names = upTo(300).map((index) => `x${index}`);
  const simulator = started(
    defineModel({
      variables: Object.fromEntries(names.map((name) => [name, 'boolean' as const])),
      dynamics: Object.fromEntries(names.map((name) => [name, { chance: 0.5 }])),
      actions: { toss: { reward: 'next(x7)' } },
      discount: 1,
    }),
  );
  const steps = upTo(40).map(() => simulator.step('toss'));
  expect(steps.map(({ reward }) => reward)).toEqual(steps.map(({ state }) => Number(state.x7)));
  expect(new Set(steps.map(({ reward }) => reward))).toEqual(new Set([0, 1]));
});
