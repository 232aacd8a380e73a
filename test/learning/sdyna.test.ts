import { readFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { defineModel, type Model, OptionError, parseModel, QueryError } from '../../src/index.js';
import { AGENTS } from '../../src/learning/agents.js';
import { learn, type LearnOptions } from '../../src/learning/learn.js';
import { ModelLearner } from '../../src/learning/model-learner.js';
import { GreedyPlaner } from '../../src/learning/greedy-planer.js';
import { AdaptiveRMaxPlaner } from '../../src/learning/rmax-planer.js';
import { SDYNA } from '../../src/learning/sdyna.js';
import { modelToJson } from '../../src/formats/json/writer.js';
import { Simulator } from '../../src/simulation/simulator.js';
import { combinationLock } from '../support/lock.js';
import { Oracle } from '../support/oracle/oracle.js';

const run = (model: Model, options: LearnOptions) =>
  learn(new Simulator(model), { variables: model.variables, actions: model.actions }, options);
const mean = (values: ArrayLike<number>) =>
  Array.from(values).reduce((a, b) => a + b) / values.length;

const LAMP = { variables: [{ name: 'on', values: [false, true] }], actions: ['wait', 'switch'] };
const lampStep = (on: boolean, action: string) => ({
  state: { on },
  action,
  reward: Number(on),
  next: { on: action === 'switch' ? !on : on },
});

describe.each(AGENTS)('the %s agent', (agent) => {
  const { initial, ...file } = JSON.parse(readFileSync('models/pump.json', 'utf8'));

  it('learns the pump, with its conditions, nearly optimally', async () => {
    const oracle = new Oracle(file);
    const { policy } = await run(defineModel(file), {
      agent,
      steps: 4000,
      seed: 1,
      discount: 0.95,
    });
    const earned = mean(
      oracle.valuesOf((state) => policy.action(state), new Set(oracle.states.keys())),
    );
    expect(earned / mean(oracle.values())).toBeGreaterThan(0.98);
    expect(policy.actions(initial)).not.toContain('repair');
  });

  it('gives the same run for the same seed, and another for another', async () => {
    const model = defineModel(file);
    const [first, again, other] = await Promise.all(
      [3, 3, 4].map(async (seed) =>
        modelToJson((await run(model, { agent, steps: 300, seed })).model),
      ),
    );
    expect(again).toBe(first);
    expect(other).not.toBe(first);
  });

  it('acts and answers before it has seen anything', () => {
    const fresh = new SDYNA(LAMP, { agent });
    expect(fresh.act({ on: true }, ['switch'])).toBe('switch');
    expect(fresh.policy().actions({ on: false })).toEqual(['wait', 'switch']);
  });
});

describe('a combination lock', () => {
  const opens = async (stepReward: number, options: LearnOptions) => {
    const model = defineModel(combinationLock(12, stepReward) as never);
    const { policy } = await run(model, { steps: 6000, seed: 1, discount: 0.95, ...options });
    const simulator = new Simulator(model);
    let state = simulator.reset(0);
    for (let step = 0; step < 12; step++) state = simulator.step(policy.action(state)!).state;
    return state.position === 12;
  };

  it.each(['rmax-tree', 'rmax-diagram'] as const)(
    'is opened by %s, though it first sees no gain',
    async (agent) => {
      expect([await opens(0, { agent }), await opens(-1, { agent })]).toEqual([true, true]);
    },
  );

  it('is not opened by epsilon-greedy', async () => {
    expect(await opens(0, { agent: 'spiti' })).toBe(false);
  });
});

describe('RMax', () => {
  it('does not take a leaf for known where it has never been', () => {
    const learner = new ModelLearner(LAMP);
    const planer = new AdaptiveRMaxPlaner(learner, { rmax: 5 });
    for (let visit = 0; visit < 29; visit++) learner.observe(lampStep(false, 'wait'));
    expect(planer.unknown({ on: false })).toEqual(['wait', 'switch']);
    learner.observe(lampStep(false, 'wait'));
    expect(planer.unknown({ on: false })).toEqual(['switch']);
    expect(planer.unknown({ on: true })).toEqual(['wait', 'switch']);
    while (!planer.step());
    expect(planer.best({ on: false })).toEqual(['switch']);
    expect(learner.policy().value({ on: false })).toBe(0);
  });

  it.each([[[0]], [[-3]], [[-3, -1]], [[2, 7]]])(
    'keeps Rmax above the rewards %j and above 0',
    (rewards) => {
      const learner = new ModelLearner(LAMP);
      for (const reward of rewards) learner.observe({ ...lampStep(false, 'wait'), reward });
      expect(new AdaptiveRMaxPlaner(learner).rmax).toBeGreaterThan(Math.max(0, ...rewards));
    },
  );
});

describe('SDYNA', () => {
  it('makes no more backups in a step than it is allowed', () => {
    const learner = new ModelLearner(LAMP);
    const planer = new GreedyPlaner(learner);
    const step = vi.spyOn(planer, 'step');
    const decider = {
      choose: ({ best, steps }: { best(): readonly string[]; steps: number }) =>
        best()[0] && steps > 40 ? best()[0] : LAMP.actions[(steps >> 1) % 2],
    };
    const agent = new SDYNA(LAMP, { learner, planer, decider, backupsPerStep: 1 });
    let on = false;
    for (let at = 0; at < 80; at++) {
      step.mockClear();
      const transition = lampStep(on, agent.act({ on }));
      expect(step.mock.calls.length).toBeLessThanOrEqual(1);
      agent.observe(transition);
      on = transition.next.on;
    }
    expect([agent.act({ on: false }), agent.act({ on: true })]).toEqual(['switch', 'wait']);
  });

  it.each([
    [{ action: 'swich' }, /Unknown action "swich". Did you mean "switch"/],
    [{ reward: NaN }, /reward .* not NaN/],
    [{ reward: '1' }, /reward .* not "1"/],
    [{ next: { on: 'maybe' } }, /In "next" .* "maybe" is not a value of on/],
    [{ state: {} }, /In "state" .* no value for on/],
    [{ allowed: ['switch'] }, /"wait" is not among the allowed/],
  ])('refuses the transition %j, and stays as it was', (fault, message) => {
    const agent = new SDYNA(LAMP);
    agent.observe(lampStep(true, 'switch'));
    const before = modelToJson(agent.model());
    const observing = () => agent.observe({ ...lampStep(true, 'wait'), ...fault } as never);
    expect(observing).toThrow(QueryError);
    expect(observing).toThrow(message);
    expect([agent.steps, modelToJson(agent.model())]).toEqual([1, before]);
  });

  it.each([{ agent: 'rmax' }, { discount: 1 }, { sead: 1 }])(
    'refuses the options %j',
    (options) => {
      expect(() => new SDYNA(LAMP, options as never)).toThrow(OptionError);
    },
  );
});

describe('the learned model', () => {
  const grid = parseModel(readFileSync('models/grid.json', 'utf8'));

  it('has the terminal states, and with the option the joint moves, of the grid', async () => {
    const options = { agent: 'random-tree', steps: 40_000, seed: 2, discount: 0.99 } as const;
    const truth = new Oracle({
      ...JSON.parse(readFileSync('models/grid.json', 'utf8')),
      discount: 0.99,
    });
    const { model, policy } = await run(grid, { ...options, correlated: true });
    expect(policy.actions({ x: 4, y: 3 })).toEqual([]);
    expect(Math.abs(policy.value({ x: 1, y: 1 }) - truth.initialValue()!)).toBeLessThan(0.03);
    const simulator = new Simulator(parseModel(modelToJson(model)));
    for (let episode = 0; episode < 3000; episode++) {
      const { x, y } = simulator.reset(episode);
      if (x !== 1 || y !== 1) continue;
      expect(simulator.step('up').state).not.toEqual({ x: 2, y: 2 });
    }
  });

  it('ends by an action where no state tells the end', () => {
    const learner = new ModelLearner({ ...LAMP, actions: ['wait', 'quit'] }, { discount: 0.5 });
    for (let at = 0; at < 200; at++) {
      const [on, quits] = [at % 2 === 0, at % 4 < 2];
      const reward = quits ? 3 : on ? 2 : 1;
      learner.observe({
        state: { on },
        action: quits ? 'quit' : 'wait',
        reward,
        next: { on },
        terminated: quits,
      });
    }
    const policy = learner.policy();
    expect(policy.variables).toEqual(LAMP.variables);
    expect([policy.action({ on: true }), policy.action({ on: false })]).toEqual(['wait', 'quit']);
    expect(policy.value({ on: true })).toBeCloseTo(4, 5);
    expect(policy.value({ on: false })).toBeCloseTo(3, 5);
  });

  it('has a reward for two variables being equal, which neither shows alone', async () => {
    const four = { min: 0, max: 3 };
    const anyValue = { chance: { 0: 0.25, 1: 0.25, 2: 0.25, 3: 0.25 } };
    const model = defineModel({
      variables: { p: four, q: four, r: four, a: four, b: four },
      actions: {
        shake: { effects: { p: anyValue, q: anyValue, r: anyValue, a: anyValue, b: anyValue } },
      },
      reward: 'a == b',
    });
    const { policy } = await run(model, { agent: 'random-tree', steps: 600, discount: 0 });
    for (let at = 0; at < 1024; at++) {
      const [p, q, r, a, b] = [0, 2, 4, 6, 8].map((shift) => (at >> shift) & 3);
      expect(policy.value({ p, q, r, a, b })).toBe(Number(a === b));
    }
  });
});
