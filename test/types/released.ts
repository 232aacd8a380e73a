// Programs that compiled against the first release. They are compiled, and never run.
import { expectTypeOf } from 'vitest';
import {
  defineModel,
  type Model,
  type ModelDefinition,
  plan,
  type Policy,
  simulate,
  type StateOf,
} from '../../src/index.js';

const variables = { on: 'boolean', mode: ['low', 'high'], 'x[1]': [1, 5], 7: 'boolean' } as const;
type Variables = typeof variables;

export const literal = defineModel({
  variables,
  draws: { coin: 'boolean' },
  dynamics: { coin: { chance: 0.5 }, 7: true },
  actions: {
    flip: { effects: { on: 'coin', 'x[1]': 5, '7': false } },
    wait: { cost: undefined },
    3: {},
  },
});
expectTypeOf(literal).toEqualTypeOf<Model<StateOf<Variables>, 'flip' | 'wait' | '3'>>();
expectTypeOf<StateOf<Variables>>().toEqualTypeOf<{
  readonly on: boolean;
  readonly mode: 'low' | 'high';
  readonly 'x[1]': 1 | 5;
  readonly 7: boolean;
}>();
export const untyped: [Model, Policy] = [literal, plan(literal).policy];
simulate(literal, plan(literal).policy);

export const withArguments: Model<StateOf<Variables>, 'go'> = defineModel<Variables, 'go'>({
  variables,
  draws: { coin: 'boolean' },
  dynamics: { coin: { chance: 0.5 } },
  actions: { go: { effects: { on: 'coin', coin: true } } },
  initial: { on: true },
});

declare const wide: ModelDefinition;
declare const narrow: ModelDefinition<Variables, 'go'>;
expectTypeOf(defineModel(wide).actions).toEqualTypeOf<readonly string[]>();
expectTypeOf(defineModel(narrow)).toEqualTypeOf<Model<StateOf<Variables>, 'go'>>();
defineModel({ ...narrow, discount: 0.5 });
expectTypeOf(defineModel(wide).stateType!.any).toEqualTypeOf<string | number | boolean>();
defineModel(JSON.parse('{}'));
expectTypeOf(defineModel({ variables, actions: { go: JSON.parse('{}') } }).actions).toEqualTypeOf<
  readonly 'go'[]
>();
export const parameter: Parameters<typeof defineModel>[0] = wide;

declare const names: string[];
declare const effects: Record<string, string>;
defineModel({
  variables: Object.fromEntries(names.map((name) => [name, 'boolean' as const])),
  actions: { go: { effects: { b1: true } } },
  dynamics: { b2: false },
});
defineModel({
  variables,
  dynamics: effects,
  actions: Object.fromEntries(names.map((name) => [name, { effects: { [name]: true } }])),
});
defineModel({ variables, actions: { go: { effects }, stay: { effects: { ...effects, on: 1 } } } });

export function wrapped<V extends ModelDefinition['variables'], A extends string>(
  definition: ModelDefinition<V, A>,
): Model<StateOf<V>, `${A}`> {
  return defineModel(definition);
}

export function withVariables<V extends ModelDefinition['variables']>(own: V): Model<StateOf<V>> {
  return defineModel({ variables: own, actions: { go: { effects: { on: true } }, wait: {} } });
}

// @ts-expect-error A misspelt key of the model.
defineModel({ variables, actions: { go: {} }, rewrad: 1 });
// @ts-expect-error A misspelt key of an action.
defineModel({ variables, actions: { go: { cost: 1, efects: {} } } });
// @ts-expect-error A misspelt variable in a state.
plan(literal).policy.action({ on: true, mood: 'low', 'x[1]': 1, 7: true });
