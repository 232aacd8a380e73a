import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  defineModel,
  ModelError,
  OptionError,
  parseModel,
  plan,
  planAsync,
} from '../../src/index.js';
import '../../src/node/planning-thread.js';

const modelIn = (name: string) => parseModel(readFileSync(`models/${name}.json`, 'utf8'));

test.each(['pump', 'inventory', 'warehouse'])('gives what plan gives, on %s', async (name) => {
  const model = modelIn(name);
  const fractions: number[] = [];
  const { policy, seconds, ...figures } = await planAsync(model, {
    onProgress: ({ fractionDone }) => fractions.push(fractionDone),
  });
  const { policy: expected, ...own } = plan(model);
  expect({ ...figures, seconds: own.seconds }).toEqual(own);
  expect(seconds).toBeGreaterThan(0);
  expect(policy.decision(own.initial!.state!)).toEqual(expected.decision(own.initial!.state!));
  expect(fractions.at(-1)).toBe(1);
});

test('hears a signal from the thread that goes on meanwhile, and keeps the policy so far', async () => {
  const controller = new AbortController();
  const result = await planAsync(modelIn('fleet'), {
    method: 'anytime',
    timeLimit: 1000,
    signal: controller.signal,
    onProgress: () => controller.abort(),
  });
  expect([result.stoppedBy, result.policy.kind]).toEqual(['interrupted', 'anytime']);
});

test('rejects with the errors of plan', async () => {
  const endless = defineModel({
    variables: { lit: 'boolean' },
    actions: { wait: {} },
    reward: 'lit',
    discount: 1,
  });
  await expect(planAsync(endless)).rejects.toThrow(ModelError);
  await expect(planAsync(endless)).rejects.toThrow('needs a horizon');
  await expect(planAsync(endless, { discount: 2 })).rejects.toThrow(OptionError);
});
