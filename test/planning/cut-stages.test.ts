import { expect, it } from 'vitest';
import { defineModel, parsePolicy, plan, serializePolicy } from '../../src/index.js';

const model = defineModel({
  variables: { sold: 'boolean' },
  actions: {
    wait: {},
    look: { when: 'step == 1' },
    sell: { when: 'step == 3', effects: { sold: true }, reward: 1 },
  },
  terminal: 'step == 2 && sold',
  horizon: 4,
  discount: 1,
});

it.each(['diagram', 'table'] as const)(
  'a plan on the %s that is cut short gives only what each step allows',
  (engine) => {
    const { policy } = plan(model, { engine, maxIterations: 1 });
    for (const own of [policy, parsePolicy(serializePolicy(policy))]) {
      const actions = [4, 3, 2, 1].map((left) => own.actions({ sold: true }, left));
      expect(actions).toEqual([['wait'], ['wait', 'look'], [], ['sell']]);
    }
  },
);
