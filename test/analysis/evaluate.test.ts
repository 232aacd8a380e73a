import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  defineModel,
  defineRule,
  evaluate,
  explain,
  forecast,
  ModelError,
  OptionError,
  plan,
  PolicyError,
  StoppedError,
} from '../../src/index.js';
import { chain } from '../support/families.js';
import { Oracle } from '../support/oracle/oracle.js';

const PUMP = JSON.parse(readFileSync('models/pump.json', 'utf8'));
const pump = defineModel(PUMP);
const ENGINES = ['diagram', 'tree', 'table'] as const;

/** Staying is free, and leaving costs 1. */
const DOOR = {
  variables: { out: 'boolean' },
  actions: { leave: { effects: { out: true }, cost: 1 }, stay: {} },
  terminal: 'out',
  discount: 1,
} as const;

describe('a policy', () => {
  it('may list its variables, values and actions in another order', () => {
    const reversed = (record) => Object.fromEntries(Object.entries(record).reverse());
    const variables = reversed({ ...PUMP.variables, demand: ['high', 'low'] });
    const other = defineModel({ ...PUMP, variables, actions: reversed(PUMP.actions) });
    for (const engine of ENGINES) {
      const { initial, regret } = evaluate(pump, plan(other, { engine }).policy);
      expect(initial!.value).toBeCloseTo(44.773635, 5);
      expect(regret!.max).toBeLessThan(1e-6);
    }
  });

  it('is refused for another model, with the difference', () => {
    const { policy } = plan(pump);
    const wider = { ...PUMP, variables: { ...PUMP.variables, wear: { min: 0, max: 4 } } };
    expect(() => evaluate(defineModel(wider), policy, { allStates: true })).toThrow(
      /does not cover the state wear=4/,
    );
    expect(() => evaluate(defineModel(DOOR), policy)).toThrow(/the policy has no variable out/);
  });

  it('brings its horizon where the model needs one', () => {
    const model = defineModel({ ...PUMP, discount: 1, horizon: 3 });
    const { initial, horizon } = evaluate(pump, plan(model).policy, { discount: 1 });
    expect(horizon).toBe(3);
    expect(initial!.value).toBeCloseTo(
      new Oracle({ ...PUMP, discount: 1, horizon: 3 }).initialValue()!,
      9,
    );
  });
});

describe.each(ENGINES)('on %s', (engine) => {
  it('names a state where a rule takes an action that is not allowed', () => {
    const run = () => evaluate(pump, defineRule(pump, 'broken ? repair : run'), { engine });
    expect(run).toThrow(PolicyError);
    expect(run).toThrow(/chooses "repair" in the state wear=3,demand=\w+,spare=false/);
  });

  it('evaluates at discount 0.9999 in few backups', () => {
    const file = { ...PUMP, discount: 0.9999 };
    const oracle = new Oracle(file);
    const earned = oracle.valuesOf(({ spare }) => ['run', spare ? 'repair' : 'order']);
    const { value, iterations } = evaluate(defineModel(file), 'random', { engine });
    oracle.states.forEach((state, at) => expect(value(state)).toBeCloseTo(earned[at], 5));
    expect(iterations).toBeLessThan(100);
  });

  it('says so when a rule never ends', () => {
    const model = defineModel({ ...DOOR, reward: -1 });
    const reason = /minus infinity.*the rule is not sure to reach a terminal state/;
    const rule = defineRule(model, 'stay');
    const evaluation = evaluate(model, rule, { engine });
    expect(() => evaluation.value({ out: false })).toThrow(reason);
    expect(evaluation.warnings).toEqual([expect.stringMatching(reason)]);
    expect(evaluation.regret!.max).toBe(Infinity);
    const inside = defineModel({ ...DOOR, reward: -1, initial: { out: false } });
    expect(() => evaluate(inside, rule, { engine })).toThrow(reason);
  });

  it('does not let policy iteration keep a way out when staying is free', () => {
    const model = defineModel(DOOR);
    const policy = defineRule(model, 'leave');
    expect(
      plan(model, { engine, method: 'policy-iteration', policy }).policy.value({ out: false }),
    ).toBe(0);
  });

  it('lets policy iteration recover from a policy that never ends', () => {
    const model = defineModel({ ...DOOR, reward: '-!out' });
    const policy = defineRule(model, 'stay');
    expect(
      plan(model, { engine, method: 'policy-iteration', policy }).policy.value({ out: false }),
    ).toBeCloseTo(-2, 9);
  });

  it('needs one backup of policy iteration from the optimal policy', () => {
    const { policy } = plan(pump);
    expect(plan(pump, { engine, method: 'policy-iteration', policy })).toMatchObject({
      converged: true,
      iterations: 1,
    });
  });
});

it('works on graphs, however many states there are', () => {
  const { file, stateAt, valueAt } = chain(60, 0.95);
  const model = defineModel(file as never);
  expect(evaluate(model, plan(model).policy).value(stateAt(30))).toBeCloseTo(valueAt(30), 5);
  expect(explain(model, stateAt(30) as never).actions[0].value).toBeCloseTo(valueAt(30), 5);
});

it('refuses a wrong rule where it is defined', () => {
  expect(() => defineRule(pump, { if: 'spare', then: 'repiar', else: 'run' })).toThrow(
    /^then: .*"repair"/,
  );
  expect(() => defineRule(pump, { chance: { run: 0.5, order: 0.3 } })).toThrow(/In the rule.*0\.8/);
  expect(() => defineRule(pump, 'next(spare) ? run : order')).toThrow(ModelError);
});

it('refuses what is no policy, and options that mean nothing here', () => {
  expect(() => evaluate(pump, 'run' as never)).toThrow(OptionError);
  expect(() => evaluate(pump, 'random', { approximate: 0.1 } as never)).toThrow(/Unknown option/);
  expect(() => plan(pump, { policy: 'random' })).toThrow(/policy-iteration/);
});

it('gives the values so far at a limit, or says that there are none', () => {
  expect(() => evaluate(pump, 'random', { signal: { aborted: true } })).toThrow(StoppedError);
  const signal = { aborted: false };
  const onProgress = () => (signal.aborted = true);
  const early = evaluate(pump, 'random', { signal, onProgress });
  expect(early).toMatchObject({ converged: false, stoppedBy: 'interrupted', regret: undefined });
  const { initial } = evaluate(pump, 'random');
  expect(Math.abs(early.initial!.value - initial!.value)).toBeLessThanOrEqual(early.errorBound!);
});

it("reads a rule or an event in another normal form than the model's", () => {
  const model = defineModel({
    variables: { 'allum\u00e9': 'boolean' },
    actions: { 'r\u00eaver': {} },
    reward: 1,
  });
  const policy = defineRule(model, 'allume\u0301 ? re\u0302ver : re\u0302ver');
  const state = { 'allum\u00e9': true };
  expect(evaluate(model, policy).value(state)).toBeCloseTo(10, 5);
  expect(forecast(model, { steps: 1, policy, state, event: 'allume\u0301' }).steps[0].event).toBe(
    1,
  );
});
