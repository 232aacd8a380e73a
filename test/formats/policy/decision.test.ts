import { expect, test } from 'vitest';
import { parsePolicy, plan, serializePolicy } from '../../../src/index.js';
import { modelOf } from '../probe.js';

const { policy } = plan(
  modelOf({
    variables: { stock: { min: 0, max: 3 } },
    actions: {
      'wait(long)': { reward: 'stock == 2' },
      order: {
        choose: {
          q: { min: 0, max: 2 },
          by: ['sea', 'air, then road'],
          'ask[i in 1..2]': 'boolean',
        },
        reward: 'stock < 2 && q == 2 - stock && by != sea && !ask[1] && ask[2]',
      },
    },
    terminal: 'stock == 3',
  }),
);

test.each([
  ['planned', policy],
  ['saved', parsePolicy(serializePolicy(policy))],
])('a %s policy takes its action apart', (_, subject) => {
  expect(subject.decision({ stock: 1 })).toEqual({
    action: 'order',
    choices: { q: 1, by: 'air, then road', 'ask[1]': false, 'ask[2]': true },
  });
  expect(subject.decision({ stock: 2 })).toEqual({ action: 'wait(long)', choices: {} });
  expect(subject.decision({ stock: 3 })).toBeUndefined();
});

test('the file of a model without choices has no key for them', () => {
  const text = serializePolicy(plan(modelOf({ variables: { a: 'boolean' } })).policy);
  expect(text).not.toContain('declaredActions');
  expect(parsePolicy(text).decision({ a: true })).toEqual({ action: 'act', choices: {} });
});
