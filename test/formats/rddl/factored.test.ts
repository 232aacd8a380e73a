import { describe, expect, it } from 'vitest';
import { transition } from '../../../src/analysis/distributions.js';
import { defineRule, modelToJson, parseModel, simulate, Simulator } from '../../../src/index.js';
import { ACT, read, repeated } from './sketch.js';

const LIT = 'lit(thing) : { state-fluent, bool, default = false };';
const lamps = (things: number) =>
  read({
    things,
    fluents: `${LIT} ${ACT} hold : { action-fluent, bool, default = true };
      hum : { action-fluent, tone, default = @mid }; never : { action-fluent, bool, default = false };`,
    x: 'Bernoulli(0.25 * hold + 0.5 * (hum == @hi) + never)',
    cpfs: "lit'(?t) = lit(?t) | act(?t);",
    reward: '(sum_{?t : thing} act(?t)) - 2 * ~hold',
    sections: 'action-preconditions { ~never; forall_{?t : thing} [act(?t) => ~lit(?t)]; };',
    instance: 'max-nondef-actions = 4;',
    horizon: 2,
  });
const [few, many] = [lamps(3), lamps(30)];
const choose = (n: number, k: number): number => (k === 0 ? 1 : (n * choose(n - 1, k - 1)) / k);
/** Ways to leave k defaults with `hold` and `hum`. */
const OTHERS = [1, 3, 2];
const withActs = (acts: number) =>
  choose(30, acts) * OTHERS.slice(0, 5 - acts).reduce((sum, ways) => sum + ways);
const COUNT = [0, 1, 2, 3, 4].reduce((sum, acts) => sum + withActs(acts), 0);

describe('action fluents with too many combinations to list', () => {
  it('stay factored, while fewer are listed', () => {
    expect(few.parts.signature.choices).toEqual([]);
    expect(many.parts.signature.choices).toHaveLength(32);
  });

  it('have the names and the effects of listed ones', () => {
    for (const name of few.actions) {
      const [listed, factored] = [few, many].map((model) => {
        const simulator = new Simulator(model);
        const outcomes = [...transition(model, simulator.reset(1), name)];
        return {
          reward: simulator.step(name).reward,
          outcomes: outcomes.map(([next, chance]) => [Object.values(next).slice(0, 4), chance]),
        };
      });
      expect(factored, name).toEqual(listed);
    }
  });

  it.each([
    ['act(t31)', /Unknown action.*act\(t3/],
    ['never', /Unknown action/],
    ['act(t2)+act(t1)', /in the order declared/],
    ['hum=mid', /leaves its default/],
    [repeated(5, (at) => `act(t${at + 1})`, '+'), /not allowed/],
  ])('do not include %s', (name, message) => {
    const simulator = new Simulator(many);
    simulator.reset(1);
    expect(() => simulator.step(name)).toThrow(message);
  });

  it('are taken uniformly at random', async () => {
    const mean = [1, 2, 3, 4].reduce((sum, acts) => sum + acts * withActs(acts), 0) / COUNT;
    const names: string[] = [];
    const onTransition = ({ action }: { action: string }) => void names.push(action);
    await simulate(many, 'random', { episodes: 2000, steps: 1, seed: 1, onTransition });
    const acts = names.map((name) => name.split('act(').length - 1);
    expect(acts).toHaveLength(2000);
    expect(Math.abs(acts.reduce((sum, count) => sum + count) / 2000 - mean)).toBeLessThan(0.05);
  });

  it.each([
    ['noop', 0],
    ["lit(t1) ? 'act(t2)+~hold' : act(t1)", 1 + (1 - 2)],
    ['lit(t1) ? act(t2) : act(t1)', 2],
    ["lit(t1) ? noop : joint(act(t1), act(t7), hum = 'hi')", 2],
  ])('follow the rule %s', async (text, earned) => {
    expect((await simulate(many, defineRule(many, text), { episodes: 1 })).mean).toBe(earned);
  });

  it('may be thousands', async () => {
    const sketch = { things: 2100, fluents: ACT, reward: 'sum_{?t : thing} act(?t)' };
    const model = read({ ...sketch, instance: 'max-nondef-actions = 2;' });
    expect((await simulate(model, 'random', { episodes: 2, seed: 1 })).mean).toBe(2);
  });

  it('become choices in JSON', () => {
    const simulator = new Simulator(parseModel(modelToJson(many)));
    simulator.reset(1);
    expect(simulator.step('joint(act(t2),act(t9),hum=lo)').reward).toBe(0);
    expect(() => simulator.step('joint(act(t2),hold,hum=mid)')).toThrow(/not allowed/);
  });
});
