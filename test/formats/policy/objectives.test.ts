import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Checksum } from '../../../src/formats/policy/checksum.js';
import { parsePolicy, plan, type Policy, serializePolicy } from '../../../src/index.js';
import { DenseTable } from '../../../src/policy/tables.js';
import { ENGINES, FARM, FERRY, LODGER, modelOf } from '../../support/undiscounted.js';

const near = (value: number) => expect.closeTo(value, 5);
const saved = (file: object, options = {}) => serializePolicy(plan(modelOf(file), options).policy);
const fixture = (name: string) => readFileSync(`test/fixtures/policy-v2-${name}.json`, 'utf8');

function expectFerry(policy: Policy) {
  expect([policy.value({ at: 'quay' }), policy.action({ at: 'quay' })]).toEqual([
    near(-10),
    'ride',
  ]);
  expect(() => policy.value({ at: 'reef' })).toThrow(/at=reef is worth minus infinity/);
}

function expectFarm(policy: Policy) {
  expect(policy.objective).toBe('average');
  const answers = ['fresh', 'dry', 'ripe'].map((plot) => [
    policy.gain({ plot }),
    policy.value({ plot }),
  ]);
  expect(answers).toEqual(
    [
      [2, -6],
      [1, 0],
      [2, 1],
    ].map((pair) => pair.map(near)),
  );
}

test.each(ENGINES)('the objective, gains and lost states of the %s engine read back', (engine) => {
  expectFerry(parsePolicy(saved(FERRY, { engine })));
  expectFarm(parsePolicy(saved(FARM, { engine })));
  const text = saved(FERRY, { engine, objective: 'shortest-path' });
  expect(parsePolicy(text).objective).toBe('shortest-path');
  expect(serializePolicy(parsePolicy(text))).toBe(text);
});

test('policies saved in version 2 can still be read', () => {
  expectFerry(parsePolicy(fixture('lost')));
  expectFarm(parsePolicy(fixture('average')));
});

test('version 2 is written only where version 1 would give other answers', () => {
  const texts = [
    saved(LODGER),
    saved(LODGER, { objective: 'shortest-path' }),
    saved(FERRY),
    saved(FARM),
  ];
  expect(texts.map((text) => JSON.parse(text).version)).toEqual([1, 2, 2, 2]);
});

test('a dense table at discount 1 reads back', () => {
  // Nine coins are tossed at each step, and flipping ends the game one time in two.
  const model = modelOf({
    variables: { 'coin[i in 1..9]': 'boolean', over: 'boolean' },
    dynamics: { 'coin[i in 1..9]': { chance: 'coin[i] ? 0.6 : 0.3' } },
    actions: { wait: { cost: 1 }, flip: { effects: { over: { chance: 0.5 } }, cost: 2 } },
    terminal: 'over',
    discount: 1,
  });
  const { policy } = plan(model, { engine: 'table' });
  expect(policy.stage().choice).toBeInstanceOf(DenseTable);
  const state = Object.fromEntries(model.variables.map(({ name }) => [name, false]));
  const read = parsePolicy(serializePolicy(policy));
  expect([read.value(state), read.actions(state)]).toEqual([near(-4), ['flip']]);
});

test('a plan for the average that was stopped at once has a gain, within its bound', () => {
  const policy = parsePolicy(saved(FARM, { signal: { aborted: true } }));
  expect(policy.converged).toBe(false);
  expect(Math.abs(policy.gain({ plot: 'fresh' }) - 2)).toBeLessThanOrEqual(policy.errorBound!);
});

test.each([
  ['average', { objective: 'mean' }, {}, /"objective" is none of/],
  ['average', { discount: 0.5 }, {}, /has a discount or a horizon/],
  ['average', {}, { gain: undefined }, /the gain of stage 0 is missing/],
  ['lost', { lost: 3 }, {}, /the set of lost states is of an unknown kind/],
  ['lost', { planned: undefined }, {}, /"lost" without "planned"/],
])(
  '%s with %j and %j is damaged, even under a right checksum',
  (name, inHeader, inStage, reason) => {
    const { stages, checksum: _, ...rest } = JSON.parse(fixture(name));
    const [header, stage] = [
      { ...rest, ...inHeader },
      { ...stages[0], ...inStage },
    ];
    const checksum = new Checksum();
    for (const part of [header, stage]) checksum.add(part);
    const text = JSON.stringify({ ...header, stages: [stage], checksum: String(checksum) });
    expect(() => parsePolicy(text)).toThrow(reason);
  },
);
