import { describe, expect, it } from 'vitest';
import {
  defineRule,
  evaluate,
  explain,
  forecast,
  modelToSpudd,
  parseModel,
  parsePolicy,
  plan,
  policyRules,
  serializePolicy,
  simulate,
  Simulator,
  transition,
} from '../../src/index.js';

const read = (model: object, options = {}) => parseModel(JSON.stringify(model), options);

describe('a counter with a value for each step', () => {
  const COUNTER = {
    variables: { t: { min: 0, max: 3 } },
    actions: {
      rest: { effects: { t: 't + 1' } },
      work: { effects: { t: 't + 1' }, reward: 't - 1' },
    },
    initial: { t: 0 },
    discount: 1,
    horizon: 3,
  };
  const model = read(COUNTER);
  const OVERFLOW = 't would become 4 in the state t=3';

  it('is planned, and answers only for the steps that a state can have left', () => {
    const { policy } = plan(model);
    for (const own of [policy, parsePolicy(serializePolicy(policy))]) {
      expect([own.value({ t: 0 }), own.value({ t: 2 }, 1), own.value({ t: 0 }, 1)]).toEqual([
        1, 1, 0,
      ]);
      expect(() => own.action({ t: 2 }, 2)).toThrow('It can be reached with 1 step left.');
      expect(own.covers({ t: 3 }, 1)).toBe(false);
    }
    expect(JSON.parse(serializePolicy(policy)).version).toBe(2);
    expect(policyRules(policy).rules).toEqual([{ conditions: [], action: 'rest' }]);
  });

  it('is explained and evaluated likewise', () => {
    expect(explain(model, { t: 1 }, { stepsLeft: 2 }).value).toBe(1);
    expect(() => explain(model, { t: 1 })).toThrow('cannot be reached with 3 steps left');
    const evaluation = evaluate(model, defineRule(model, 'work'));
    expect(evaluation.regret).toMatchObject({ max: 1, state: { t: 0 } });
    expect(() => evaluation.value({ t: 1 })).toThrow('cannot be reached');
  });

  it.each<[string, () => unknown]>([
    ['a longer horizon in the file', () => read({ ...COUNTER, horizon: 4 })],
    ['no start', () => read({ ...COUNTER, initial: undefined })],
    ['a longer plan', () => plan(model, { horizon: 4 })],
    ['all states', () => plan(model, { allStates: true })],
    ['a longer evaluation', () => evaluate(model, 'random', { horizon: 4 })],
    ['a longer simulation', () => simulate(model, 'random', { horizon: 4 })],
    ['a later start', () => forecast(model, { policy: 'random', state: { t: 2 }, steps: 2 })],
    ['its last transition', () => transition(model, { t: 3 }, 'rest')],
  ])('is refused with %s', async (_, task) => {
    await expect(async () => task()).rejects.toThrow(OVERFLOW);
  });

  it('may have a horizon from a flag alone', () => {
    const endless = { ...COUNTER, discount: 0.5, horizon: undefined };
    expect(() => read(endless)).toThrow(OVERFLOW);
    expect(plan(read(endless, { horizonInUse: 3 }), { horizon: 3 }).initial!.value).toBe(0.25);
  });

  it('keeps its value as SPUDD', () => {
    expect(plan(parseModel(modelToSpudd(model))).initial!.value).toBe(1);
  });
});

it('needs no case for a terminal state, but for any other that is reached', () => {
  const kiln = (cases: object) => ({
    variables: { kiln: ['cold', 'hot', 'cracked'] },
    actions: { fire: { effects: { kiln: { switch: 'kiln', cases } }, reward: 1 } },
    terminal: 'kiln == cracked',
    discount: 1,
  });
  expect(plan(read(kiln({ cold: 'hot', hot: 'cracked' }))).policy.value({ kiln: 'cold' })).toBe(2);
  expect(() => read(kiln({ cold: 'hot' }))).toThrow('the switch on kiln has no case for hot');
});

it('counts a final reward only within the horizon', async () => {
  const model = read({
    variables: { n: { min: 0, max: 3 } },
    actions: { up: { effects: { n: 'min(n + 1, 3)' } } },
    finalReward: '6 / (3 - n)',
    initial: { n: 0 },
    discount: 1,
    horizon: 2,
  });
  expect(plan(model).initial!.value).toBe(6);
  expect(() => plan(model, { horizon: 3 })).toThrow('The final reward is Infinity');
  await expect(simulate(model, 'random', { horizon: 3 })).rejects.toThrow(
    'The final reward is Infinity',
  );
});

it.each([
  [
    'SPUDD',
    (start: string) =>
      parseModel(`(variables (x a b)) init (x (${start} (1)))
        action go x (x (a (1 0)) (b (0.5 0.2))) endaction reward (1) discount 0.5 tolerance 0.000001`),
  ],
  [
    'a table',
    (start: string) =>
      parseModel('state,action,next_state,probability,reward\na,go,a,1,0.2\nb,go,a,0.7,0\n', {
        start,
      }),
  ],
])('lets %s have wrong probabilities out of reach', (_, startingIn) => {
  expect(plan(startingIn('a')).initial!.value).toBeCloseTo(2, 4);
  expect(() => startingIn('b')).toThrow('add up to 0.7');
  expect(() => plan(startingIn('a'), { allStates: true })).toThrow('add up to 0.7');
});

describe('with too many combinations to list', () => {
  const lamps = (most: number) =>
    read({
      parameters: { places: Array.from({ length: 40 }, (_, at) => `p${at}`) },
      variables: { lit: { min: 0, max: 40 } },
      actions: {
        light: {
          choose: { 'on[p in places]': 'boolean' },
          when: `sum(p in places, on[p]) <= ${most}`,
          effects: { lit: 'lit + sum(p in places, on[p])' },
        },
      },
      initial: { lit: 0 },
      discount: 1,
      horizon: 4,
    });

  it('decides on reading', () => {
    expect(lamps(10).warnings).toEqual([]);
    expect(() => lamps(11)).toThrow(/lit would become 4[1-4]/);
  });
});

it('warns where it cannot decide, and a simulation then meets the fault', () => {
  const many = Array.from({ length: 24 }, (_, at) => `coin${at}`);
  const noisy = read({
    variables: {
      t: { min: 0, max: 2000 },
      ...Object.fromEntries(many.map((it) => [it, 'boolean'])),
    },
    dynamics: Object.fromEntries(many.map((it) => [it, { chance: 0.5 }])),
    actions: { tick: { effects: { t: 't + 1' } } },
    initial: { t: 0, ...Object.fromEntries(many.map((it) => [it, false])) },
  });
  expect(noisy.warnings).toEqual([expect.stringContaining('would take long to find out')]);
  const simulator = new Simulator(noisy);
  simulator.reset();
  for (let step = 0; step < 2000; step++) simulator.step('tick');
  expect(() => simulator.step('tick')).toThrow('t would become 2001');
  expect(() => modelToSpudd(noisy)).toThrow('may be invalid');
});
