import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { Checksum } from '../../../src/formats/policy/checksum.js';
import { readPolicyLines } from '../../../src/formats/policy/line-reader.js';
import { packArray } from '../../../src/formats/policy/packed-array.js';
import {
  FmdpError,
  parseModel,
  parsePolicy,
  type Policy,
  PolicyError,
  serializePolicy,
} from '../../../src/index.js';
import { Random } from '../../../src/probability/random.js';
import {
  answersOf,
  arbitraryPolicy,
  LAMPS,
  TOOL_VALUES,
  toolPolicy,
  vans,
} from '../../support/anytime-policy.js';
import { kiosk } from '../../support/kiosk.js';

const bundled = (...files: string[]) =>
  parseModel(files.map((file) => readFileSync(`models/${file}`, 'utf8')).join('\n'));
const reloaded = (policy: Policy) => parsePolicy(serializePolicy(policy));
const TEXT = readFileSync('test/fixtures/policy-v3.json', 'utf8');

/** With the right checksum for what it now holds. */
function resealed({ stages, checksum: _, ...header }: Record<string, unknown>) {
  const checksum = new Checksum();
  for (const record of [header, ...(Array.isArray(stages) ? stages : [])]) checksum.add(record);
  return JSON.stringify({ ...header, stages, checksum: checksum.toString() });
}

test('a policy saved in version 3 can still be read, whole or by lines', async () => {
  async function* lines() {
    yield* TEXT.split('\n');
  }
  expect(serializePolicy(toolPolicy().policy)).toBe(TEXT);
  for (const policy of [parsePolicy(TEXT), await readPolicyLines(lines())]) {
    const states = Object.keys(TOOL_VALUES).map((tool) => ({ tool, sunny: true }));
    expect(policy).toMatchObject({ kind: 'anytime', converged: false, errorBound: null });
    expect(states.map((state) => policy.actions(state))).toEqual([['work'], ['mend'], []]);
    expect(states.map((state) => policy.value(state))).toEqual(
      Object.values(TOOL_VALUES).map((value) => expect.closeTo(value, 12)),
    );
  }
});

test.each([
  ['goals', () => bundled('pump.json')],
  ['distributions', () => bundled('inventory.json')],
  ['the step', () => kiosk],
  ['draws', () => bundled('lifts.rddl', 'lifts-resort.rddl')],
  ['too many combinations', () => vans(40, 8)],
  ['too many joint actions', () => parseModel(LAMPS)],
])('a model with %s gives the same bits after loading, in any order', (_, modelOf) => {
  const policy = arbitraryPolicy(modelOf(), { depth: 2, moves: 2, samples: 2 });
  const loaded = reloaded(policy);
  const expected = answersOf(policy, 8);
  expect(expected.some(Array.isArray)).toBe(true);
  answersOf(loaded, 3, 5);
  expect(answersOf(loaded, 8)).toEqual(expected);
  expect(serializePolicy(loaded)).toBe(serializePolicy(policy));
});

test("RDDL's names and invariants survive", () => {
  const policy = reloaded(arbitraryPolicy(parseModel(LAMPS)));
  const dark = Object.fromEntries(policy.variables.map(({ name }) => [name, false]));
  expect(policy.action(dark)).toMatch(/^press\(l\d+\)(\+press\(l\d+\))*$/);
  expect(() => policy.actionNames).toThrow('too many combinations');
  expect(() => policy.value({ ...dark, fused: true })).toThrow('breaks an invariant');
});

test('a fault that the start cannot reach is an error in its state, and no number', () => {
  const model = parseModel(`{
    "variables": { "n": { "min": 0, "max": 3 } },
    "actions": { "stay": {}, "up": { "effects": { "n": "n == 1 ? 2 : n == 2 ? 2 : n + 1" } } },
    "reward": "1 / n", "initial": { "n": 1 } }`);
  const original = arbitraryPolicy(model);
  for (const policy of [original, reloaded(original)]) {
    expect(policy.actions({ n: 1 })).toHaveLength(1);
    expect(() => policy.value({ n: 0 })).toThrow(/reward.*n=0/s);
  }
});

describe('damage', () => {
  test.each([
    ['converged', true, 'claims to have converged'],
    ['model', [], 'not an object'],
    ['model.labels', ['worn', 'good', 'scrap'], 'does not fit the variables'],
    ['model.formulas.3', ['chance', '', 0, 1, 2, 3], 'does not come before it'],
    ['model.formulas.6.1', 'constructor', 'not well formed'],
    ['model.formulas.5.1', '9', 'not well formed'],
    ['model.formulas.6', ['binary', '+', 3, 5], 'computes with a chance'],
    ['model.formulas.5.1', '2', 'reads what it cannot know'],
    ['model.reward.formula', 3, 'ends in a chance'],
    ['model.dynamics.0.target', 2, 'has no target'],
    ['model.actions.1.name', 'work', 'distinct names'],
    ['model.initial.0.formula', 5, 'do not fit together'],
    ['literals.2', [0, 2, 3], 'out of range'],
    ['literals.0', [1, 0, 1], 'order of the variables'],
    ['features.2', [1, 4], 'out of order'],
    ['features.1', [1, 2], 'a variable twice'],
    ['lookahead.depth', 1e6, 'out of range'],
    ['stages.0.weights', packArray(Float64Array.of(1)), 'for each feature'],
    ['stages.0.weights', packArray(Float64Array.of(0, NaN, 0, 0)), 'finite'],
    ['stages', [], 'no stages'],
  ])('a bad %s is refused, even under a valid checksum (%#)', (path, value, problem) => {
    const document = JSON.parse(TEXT);
    const keys = path.split('.');
    keys.slice(0, -1).reduce((parent, key) => parent[key], document)[keys.at(-1)!] = value;
    const read = () => parsePolicy(resealed(document), { file: 'p.json' });
    expect(read).toThrow(PolicyError);
    expect(read).toThrow(new RegExp(`^p.json: .*damaged: .*${problem}`));
  });

  test('another number fails the checksum, and a cut file says so', () => {
    expect(() => parsePolicy(TEXT.replace('"-3"', '"-4"'))).toThrow('checksum');
    expect(() => parsePolicy(TEXT.slice(0, 600))).toThrow('cut short');
  });

  test('no change of one field crashes the reader or a decision', () => {
    const text = serializePolicy(arbitraryPolicy(kiosk));
    const random = new Random(3);
    const others = [null, -1, 0, 1, 2, 5, 0.5, 1e9, '', '1', 'read', true, [], {}, undefined];
    const placesIn = (parent: Record<string, unknown>): [typeof parent, string][] =>
      Object.entries(parent).flatMap(([key, value]) => [
        [parent, key] as [typeof parent, string],
        ...(typeof value === 'object' && value ? placesIn(value as typeof parent) : []),
      ]);
    const errors = new Set<unknown>();
    for (let run = 0; run < 150 * Number(process.env.PROPERTY_RUNS_FACTOR ?? 1); run++) {
      const document = JSON.parse(text);
      const [parent, key] = random.pick(placesIn(document));
      parent[key] = random.pick(others);
      try {
        const answers = answersOf(parsePolicy(resealed(JSON.parse(JSON.stringify(document)))), 2);
        for (const answer of answers) if (!Array.isArray(answer)) errors.add(answer);
      } catch (error) {
        if (!(error instanceof FmdpError)) throw error;
        errors.add(error.name);
      }
    }
    errors.delete('ModelError');
    expect([...errors]).toEqual(['PolicyError']);
  });
});

test('exact policies can be read without the code of anytime ones, or of models', async () => {
  const { metafile } = await build({
    entryPoints: ['src/formats/policy/reader.ts'],
    bundle: true,
    packages: 'external',
    write: false,
    metafile: true,
  });
  const files = Object.keys(metafile.inputs);
  expect(files).toContain('src/policy/policy.ts');
  expect(
    files.filter((file) => /fitted\/|problem\/|formats\/json|anytime|model-record/.test(file)),
  ).toEqual([]);
});
