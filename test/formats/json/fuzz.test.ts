import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readEvent, readRule } from '../../../src/formats/json/questions.js';
import { readJsonModel } from '../../../src/formats/json/reader.js';
import { evaluate, FmdpError, type Model, modelToJson, plan } from '../../../src/index.js';
import { fuzz } from '../../support/fuzz.js';
import { behaviourOf, statesOf } from '../probe.js';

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
const FLEET = `{
  "parameters": { "n": 2, "sites": ["north", "south"], "rate": { "north": 0.5, "south": 2 }, "fee": [1, 3] },
  "variables": { "worn[m in 1..n]": "boolean", "at": "sites" },
  "draws": { "jobs[s in sites]": { "min": 0, "max": "n", "step": 2 } },
  "define": { "upTo[m in 1..n]": "worn[m] + (m == 1 ? 0 : upTo[m - 1])" },
  "dynamics": { "jobs[s in sites]": { "poisson": "rate[s]" }, "worn[m in 1..n]": { "chance": "jobs[at] / 4" } },
  "actions": {
    "mend": { "choose": { "m": { "min": 1, "max": "n" } }, "effects": { "worn[m]": false }, "cost": "fee[m - 1]" },
    "go": { "choose": { "to": "sites", "oil[m in 1..n]": "boolean" }, "when": "sum(m in 1..n, oil[m]) <= step",
      "effects": { "at": "to" }, "reward": "any(m in 1..n, oil[m] && next(worn[m]))" }
  },
  "goals": { "up[m in 1..n]": { "weight": "1 / m", "reward": "!worn[m]" } }, "finalReward": "-upTo[n]",
  "initial": { "worn[m in 1..n]": false, "worn[1]": true, "at": "north" }, "horizon": "n", "discount": 1
}`;
const ENDINGS = `{
  "parameters": { "map": [".#", "G."], "matrix": [[0.5, 0.5], [0, 1]], "p": 0.25 },
  "variables": { "x": [0, 1], "y": { "min": 0, "max": 1, "step": 0.5 } },
  "dynamics": { "x": { "chance": "matrix[x]" }, "y": { "chance": ["p", 0, "1 - p"] } },
  "actions": {
    "count": { "effects": { "x": { "binomial": [3, "p"] }, "y": { "negativeBinomial": [2, "p"] } } },
    "measure": { "effects": { "x": { "normal": ["y", 1] }, "y": { "gamma": ["1 + x", 2] } } },
    "try": { "effects": { "x": { "geometric": "p" }, "y": { "uniform": [0, "x"] } } }
  },
  "reward": "map[x][floor(y)] == 'G' ? prod(i in 0..1, j in matrix[i], 1 + j) : max(i in 1..2, i * y)"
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
const words = [
  ...['next', 'log', 'sqrt', 'round', 'this', 'if', 'chance', 'default', '<', '=', '?'],
  ...['all', 'step', 'in', '..'],
];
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

/** A model, and the one that is read from what it is written as. */
function withCopy(text: string) {
  const model = placed(() => readJsonModel({ text }));
  try {
    return [model, readJsonModel({ text: modelToJson(model) })];
  } catch (cause) {
    throw new Error('What was written cannot be read.', { cause });
  }
}

function use(text: string) {
  const [model, copy] = withCopy(text);
  if (model.stateCount > 100) return;
  expect(behaviourOf(copy)).toEqual(behaviourOf(model));
  plan(model, { maxIterations: 1 });
}

/** For models whose formulas read more than the state. */
function planBoth(text: string) {
  const [model, copy] = withCopy(text);
  if (model.stateCount > 100) return;
  const answersOf = (planned: Model) => {
    const { policy } = plan(planned, { maxIterations: 2 });
    const states = statesOf(planned).filter((state) => policy.covers(state));
    return states.map((state) => [policy.actions(state), policy.value(state).toPrecision(9)]);
  };
  const expected = answersOf(model);
  // Once the model has been planned, not even a typed error will do for its copy.
  expect(() => expect(answersOf(copy)).toEqual(expected)).not.toThrow();
}

test.each([
  ['models', [PUMP, DRAWN], 400, use],
  ['models with parameters', [FLEET, ENDINGS], 300, planBoth],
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
