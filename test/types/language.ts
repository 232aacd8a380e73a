// What TypeScript infers from parameters, families and choices. This is compiled, and never run.
import { expectTypeOf } from 'vitest';
import {
  type Decision,
  defineModel,
  Distribution,
  type Model,
  plan,
  type Policy,
  Simulator,
  type Value,
} from '../../src/index.js';

const shop = defineModel(
  {
    parameters: { n: 2, ways: ['air', 'sea'], sites: ['north'], cost: { air: [1, 2] } },
    variables: {
      stock: { min: 0, max: 'n', step: 1 },
      'due[d in 1..n]': { min: 0, max: 3 },
      'open[s in sites]': 'boolean',
      last: 'ways',
    },
    draws: { demand: [0, 1, 2], 'lost[d in 1..n]': 'boolean' },
    dynamics: { demand: { poisson: 1 }, 'lost[k in 1..n]': { chance: [0.5, 0.5] } },
    actions: {
      wait: { effects: { demand: Distribution.fromSamples([0, 1]) } },
      order: {
        choose: { q: { min: 0, max: 3 }, way: 'ways', 'rush[d in 1..n]': 'boolean' },
        effects: { 'due[n]': 'q', stock: { if: 'q', then: { binomial: [2, 'q / 3'] }, else: 0 } },
      },
      shut: { choose: { days: [1, 7] } },
    },
    finalReward: 'stock',
    horizon: 'n',
  },
  { parameters: { n: 3 } },
);
const { policy } = plan(shop);
const state = { stock: 0, 'due[1]': 0, 'due[2]': 0, 'open[north]': true, last: 'air' } as const;

const decision = policy.decision(state)!;
expectTypeOf(decision.action).toEqualTypeOf<'wait' | 'order' | 'shut'>();
if (decision.action === 'order') {
  expectTypeOf(decision.choices.q).toEqualTypeOf<number>();
  expectTypeOf(decision.choices.way).toEqualTypeOf<'air' | 'sea'>();
  expectTypeOf(decision.choices['rush[1]']).toEqualTypeOf<boolean>();
  // @ts-expect-error Another action's choice.
  void decision.choices.days;
}
if (decision.action === 'shut') expectTypeOf(decision.choices.days).toEqualTypeOf<1 | 7>();

export const isOrder = policy.action(state) === 'order(q=3,way=air)';
new Simulator(shop).step('shut(days=1)');
// @ts-expect-error A misspelt action.
new Simulator(shop).step('shot(days=1)');
// @ts-expect-error A member has the values of its family.
policy.decision({ ...state, 'due[1]': true });
// @ts-expect-error A label that the list lacks.
policy.decision({ ...state, last: 'rail' });

export const untyped: [Model, Policy] = [shop, policy];
expectTypeOf(untyped[1].decision(state)).toEqualTypeOf<Decision | undefined>();

const replaced = defineModel(
  { parameters: { ways: ['air'] }, variables: { last: 'ways' }, actions: { go: {} } },
  { parameters: { ways: ['rail'] } },
);
expectTypeOf(replaced.stateType!.last).toEqualTypeOf<Value>();

const variables = { stock: [0, 1], 'due[d in 1..2]': [0, 1] } as const;
defineModel({
  variables,
  actions: {
    // @ts-expect-error A misspelt variable.
    a: { effects: { stock: 0, stokc: 1 } },
    // @ts-expect-error A misspelt family.
    b: { effects: { 'deu[d in 1..2]': 1 } },
    // @ts-expect-error A family without an index.
    c: { effects: { due: 1 } },
    // @ts-expect-error A misspelt distribution.
    d: { effects: { stock: { poison: 1 } } },
  },
});
// @ts-expect-error A misspelt variable in the dynamics.
defineModel({ variables, dynamics: { stokc: 1 }, actions: { go: {} } });
// @ts-expect-error A misspelt variable in the start.
defineModel({ variables, draws: { coin: [0] }, initial: { stokc: 0 }, actions: { go: {} } });
