import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readEvent, readRule } from '../../../src/formats/json/questions.js';
import { readJsonModel } from '../../../src/formats/json/reader.js';
import { evaluate, FmdpError, type Model, modelToJson, plan } from '../../../src/index.js';
import { fuzz } from '../../support/fuzz.js';
import { behaviourOf } from '../probe.js';

const PUMP = readFileSync('models/pump.json', 'utf8');
const DRAWN = `{
  "variables": { "x": { "min": 0, "max": 2 }, "at(a,b)": "boolean", "m": ["in stock", "out"] },
  "draws": { "coin": [0.5, 1] },
  "define": { "up": "min(x + 1, 2)", "flip": { "chance": "x / 2" } },
  "dynamics": { "coin": { "chance": { "0.5": 0.5, "1": 0.5 } }, "at(a,b)": "flip" },
  "actions": {
    "go": { "when": "x < 2", "effects": { "x": "coin == 1 ? up : x" }, "cost": "next(x) % 2" },
    "buy": { "effects": { "m": { "switch": "x + 1", "cases": { "1": "out" }, "default": "m" } } }
  },
  "reward": "m == 'in stock' && at(a, b)", "terminal": "x > 1", "horizon": 2, "discount": 1,
  "initial": { "x": { "chance": { "0": 0.5, "1": 0.5 } }, "at(a,b)": "x", "m": "in stock" }
}`;
const EXPRESSIONS = [
  "demand == 'high' && !spare || wear >= 2 ? -1.5 : pow(wear, 2) % 3",
  "max(abs(wear - 1), var('broken'), +spare) / (1 + exp(-.5)) != (spare ? 1 : 2)",
];
const RULES = [
  "broken && spare ? repair : spare ? 'run' : order",
  '{ "if": "spare", "then": "run", "else": { "chance": { "run": "1 / 4", "order": 0.75 } } }',
  '{ "switch": "demand", "cases": { "low": "run" }, "default": "spare ? repair : run" }',
];
const words = ['next', 'log', 'sqrt', 'round', 'this', 'if', 'chance', 'default', '<', '=', '?'];
const pump = readJsonModel({ text: PUMP });

/** Each place that an error gives must be in the text. */
function placed<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FmdpError)) throw error;
    for (const { column = 1, lineText = '' } of [error, ...error.others]) {
      expect(column).toBeLessThanOrEqual(lineText.length + 1);
    }
    throw error;
  }
}

function use(text: string) {
  const model = placed(() => readJsonModel({ text }));
  let copy: Model;
  try {
    copy = readJsonModel({ text: modelToJson(model) });
  } catch (cause) {
    throw new Error('What was written cannot be read.', { cause });
  }
  if (model.stateCount > 100) return;
  expect(behaviourOf(copy)).toEqual(behaviourOf(model));
  plan(model, { maxIterations: 1 });
}

test.each([
  ['models', [PUMP, DRAWN], 400, use],
  [
    'expressions',
    EXPRESSIONS,
    250,
    (text: string) => {
      placed(() => readEvent(pump, { text }, 3));
      use(JSON.stringify({ ...JSON.parse(PUMP), reward: text }));
    },
  ],
  [
    'rules',
    RULES,
    250,
    (text: string) =>
      evaluate(
        pump,
        placed(() => readRule(pump, { text })),
        { horizon: 1 },
      ),
  ],
])('mutated %s are read or get a typed error', { timeout: 600_000 }, (_, seeds, runs, read) => {
  for (const seed of seeds) read(seed);
  const { accepted, kindsOfError } = fuzz({ seeds, read, runs, words });
  expect(accepted).toBeGreaterThan(10);
  expect(kindsOfError).toBeGreaterThan(10);
});
