import { expect, test } from 'vitest';
import { modelToJson, parseModel, plan } from '../../../src/index.js';
import { fuzz } from '../../support/fuzz.js';
import { WEAR, WEAR_ARRAYS, WEAR_GYMNASIUM } from './samples.js';

test.each([
  ['a table', WEAR, ['cost', 'done', 'inf', '%', 'Good', '\t']],
  ['arrays', WEAR_ARRAYS, ['start', 'horizon', 'name', '//']],
  ['env.P', WEAR_GYMNASIUM, ['//']],
])('any change of %s gives a model that can be planned, or a typed error', (_, seed, words) => {
  const read = (text: string) => {
    const model = parseModel(text);
    plan(model, { horizon: 2 });
    expect(() => parseModel(modelToJson(model)), text).not.toThrow();
  };
  const { accepted, kindsOfError } = fuzz({ seeds: [seed], words, read, runs: 300 });
  expect(accepted).toBeGreaterThan(20);
  expect(kindsOfError).toBeGreaterThan(10);
});
