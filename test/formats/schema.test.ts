import { readdirSync, readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { modelToJson } from '../../src/formats/json/writer.js';
import { parseModel } from '../../src/formats/parse-model.js';
import { SAMPLES } from './json/samples.js';
import { errorOf } from './probe.js';

const root = new URL('../../', import.meta.url);
const read = (path: string) => readFileSync(new URL(path, root), 'utf8');
const validate = new Ajv({ keywords: ['allowComments', 'allowTrailingCommas'] }).compile(
  JSON.parse(read('schema/model.schema.json')),
);

const files = readdirSync(new URL('models', root)).filter((file) => file.endsWith('.json'));

test.each(files)('accepts %s, and what it is written as', (file) => {
  const text = read(`models/${file}`);
  expect(JSON.parse(text).$schema).toBe('../schema/model.schema.json');
  for (const version of [text, modelToJson(parseModel(text))]) {
    expect(validate(JSON.parse(version)), JSON.stringify(validate.errors)).toBe(true);
  }
});

test.each(Object.entries(SAMPLES))('accepts %s, and what that is written as', (_, sample) => {
  for (const version of [sample, JSON.parse(modelToJson(parseModel(JSON.stringify(sample))))]) {
    expect(validate(version), JSON.stringify(validate.errors)).toBe(true);
  }
});

test('has the keys that the reader has', () => {
  const { properties, definitions } = JSON.parse(read('schema/model.schema.json'));
  const keysKnownIn = (parts: object) => {
    const text = JSON.stringify({ variables: { a: [0] }, actions: { go: {} }, ...parts });
    return /Expected one of: (.*)\./.exec(errorOf(() => parseModel(text)).reason)![1].split(', ');
  };
  const stray = { xyzzy: 1 };
  const effectKeys = [...definitions.effect.anyOf, definitions.distribution].flatMap((form) =>
    Object.keys(form.properties ?? {}),
  );
  expect(keysKnownIn(stray).sort()).toEqual(Object.keys(properties).sort());
  expect(keysKnownIn({ actions: { go: stray } }).sort()).toEqual(
    Object.keys(definitions.action.properties).sort(),
  );
  expect(keysKnownIn({ dynamics: { a: stray } }).sort()).toEqual(effectKeys.sort());
});

test.each([
  { parameters: { n: null } },
  { variables: { a: { min: 0.5, max: 2 } } },
  { variables: { a: { min: 0, max: 2, step: 0 } } },
  { actions: { go: { choose: { q: 3 } } } },
  { dynamics: { a: { binomial: [1] } } },
  { dynamics: { a: { poisson: 1, geometric: 0.5 } } },
  { dynamics: { a: { chance: [] } } },
  { finalReward: { poisson: 1 }, horizon: 1 },
  { actions: undefined },
  { actions: { go: { efects: {} } } },
  { variables: {} },
  { variables: { a: 'bool' } },
  { variables: { a: [1, 'x'] } },
  { variables: { a: { min: 0 } } },
  { reward: { if: 'a', then: 1 } },
  { reward: { chance: 0.5 } },
  { dynamics: { a: { chance: {} } } },
  { goals: { g: { weight: 1 } } },
  { discount: 2 },
  { horizon: 0 },
  { version: 2 },
  { rewrad: 1 },
])('refuses %j, as the reader does', (parts) => {
  const text = JSON.stringify({ variables: { a: 'boolean' }, actions: { go: {} }, ...parts });
  expect(validate(JSON.parse(text))).toBe(false);
  expect(errorOf(() => parseModel(text)).line).toBe(1);
});
