import { expect, test } from 'vitest';
import { withWeights } from '../../../src/formats/json/reweigh.js';
import { Model } from '../../../src/model/model.js';
import { parseModel } from '../../../src/index.js';
import { probe } from '../probe.js';

function reweighed(goals: object, weights: number[]) {
  const definition = { parameters: { k: 2 }, variables: { x: [1] }, actions: { go: {} }, goals };
  const { parts } = parseModel(`// Mine\n${JSON.stringify(definition)}`, { parameters: { k: 3 } });
  const changed = parts.goals.map((goal, at) => ({ ...goal, weight: weights[at] }));
  return withWeights(new Model({ ...parts, goals: changed }, []));
}

test('keeps the text, with the parameters that were set and the weights that changed', () => {
  const goal = { weight: 'k + 1', reward: 'k' };
  const text = reweighed({ a: goal, b: goal }, [4, 10]);
  expect(text).toMatch(/^\/\/ Mine\n.*"k":3.*"k \+ 1".*"weight":10/s);
  expect(probe(parseModel(text)).reward).toBe(4 * 3 + 10 * 3);
});

test('gives each goal of a family its own weight', () => {
  const text = reweighed({ 'g[i in 1..k]': { reward: 'i' } }, [100, 10, 1]);
  expect(probe(parseModel(text)).reward).toBe(123);
});
