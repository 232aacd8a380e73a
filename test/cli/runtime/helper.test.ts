import { resolve } from 'node:path';
import { Worker } from 'node:worker_threads';
import { describe, expect, it, onTestFinished } from 'vitest';
import { defineModel, plan } from '../../../src/index.js';
import { lamps } from '../../support/families.js';
import { workshop } from '../command.js';

const { file, allOn, valueAllOn } = lamps(20, 12);
const states = [1, 3, 7].map((step) =>
  Object.fromEntries(Object.keys(allOn).map((name, i) => [name, i % step === 0])),
);

describe('the second thread', { timeout: 120_000 }, () => {
  it('gives the command the values of the library', () => {
    const { json } = workshop({
      'lamps.json': JSON.stringify(file),
      'some.json': JSON.stringify(states),
    });
    const { queries, engineReason } = json('lamps.json --engine table --states some.json');
    const { policy } = plan(defineModel(file as never), { engine: 'table' });
    expect(engineReason).toMatch(/dense/);
    expect(queries[0].value).toBeCloseTo(valueAllOn, 9);
    expect(queries).toMatchObject(states.map((state) => ({ value: policy.value(state) })));
  });

  it('leaves the last whole backup intact when it is stopped in the next', () => {
    const { variables, dynamics, actions, reward } = file;
    const model = defineModel({ variables, dynamics, actions, reward } as never);
    const alone = plan(model, { engine: 'table', maxIterations: 6 }).policy;
    for (const looks of [3, 10, 20]) {
      const helpers: Worker[] = [];
      onTestFinished(() => helpers.forEach((helper) => void helper.terminate()));
      let looksLeft = Infinity;
      const { policy, iterations } = plan(model, {
        engine: 'table',
        startHelper: (workerData) =>
          void helpers.push(new Worker(resolve('dist/command/helper.cjs'), { workerData })),
        onProgress: (progress) => void (progress.iterations === 6 && (looksLeft = looks)),
        signal: {
          get aborted() {
            return looksLeft-- <= 0;
          },
        },
      });
      expect([helpers.length, iterations]).toEqual([1, 6]);
      for (const state of states) {
        expect(policy.value(state)).toBe(alone.value(state));
        expect(policy.actions(state)).toEqual(['watch']);
      }
    }
  });
});
