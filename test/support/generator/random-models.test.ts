import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parametricModels } from './parametric-models.js';
import { randomModels } from './random-models.js';

const models = fc.sample(randomModels(), { seed: 1, numRuns: 200 });
const texts = models.map((model) => JSON.stringify(model));

const KEYS =
  'draws define dynamics goals terminal initial horizon when cost if switch default chance';
const FUNCTIONS = 'min max abs floor ceil round exp log sqrt pow next';
const OPERATORS = '+ - * / % < <= > >= == != && || ?';

const rareAmong = (texts: string[], parts: string[]) =>
  parts.filter((part) => texts.filter((text) => text.includes(part)).length < 5);

describe('random models', () => {
  it('use every key, function and operator of a model file', () => {
    const parts = [
      ...KEYS.split(' ').map((key) => `"${key}":`),
      ...FUNCTIONS.split(' ').map((name) => `${name}(`),
      ...OPERATORS.split(' ').map((operator) => ` ${operator} `),
    ];
    expect(rareAmong(texts, parts)).toEqual([]);
  });

  it('use parameters, families, aggregates, choices, distributions and time', () => {
    const keys = 'choose step finalReward poisson binomial geometric negativeBinomial normal gamma';
    const parts = [
      ...keys.split(' ').map((key) => `"${key}":`),
      ...['sum', 'prod', 'min', 'max', 'any', 'all'].map((name) => `${name}(j2 in`),
      ...['"uniform":', '"chance":[', '"chance":"table', 'next(x[', 'die[', '(step', ', h in '],
    ];
    const sample = fc.sample(parametricModels(), { seed: 1, numRuns: 200 });
    expect(
      rareAmong(
        sample.map((model) => JSON.stringify(model)),
        parts,
      ),
    ).toEqual([]);
  });

  it('span the discounts, with and without a horizon', () => {
    const kinds = models.map(({ discount, horizon }) => [discount, horizon !== undefined]);
    for (const discount of [0, 0.99, 1]) {
      expect(kinds).toContainEqual([discount, true]);
      expect(kinds).toContainEqual([discount, false]);
    }
  });
});
