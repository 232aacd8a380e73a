import { expect, test } from 'vitest';
import { workshop } from '../command.js';

function planned(flags = '') {
  const shop = workshop();
  const { queries } = shop.json(`lamp.json -o p.json --states states.json ${flags}`);
  return { ...shop, queries };
}

test.each(['diagram', 'tree', 'table'])(
  'a policy saved from the %s engine answers as plan did',
  (engine) => {
    const { json, read, queries } = planned(`--engine ${engine}`);
    expect(json('query - --states states.json', read('p.json')).queries).toEqual(queries);
  },
);

test('--steps-left picks the stage, and --state can be repeated', () => {
  const { json, run } = planned('--horizon 3');
  const states = '--state lit=false,fuse=good --state fuse=good,lit=true';
  expect(json(`query p.json ${states} --steps-left 1`).queries).toEqual([
    { state: { lit: false, fuse: 'good' }, value: 0, actions: ['wait'] },
    { state: { lit: true, fuse: 'good' }, value: 1, actions: ['wait'] },
  ]);
  expect(run(`query p.json ${states}`).stdout).toBe(
    'Action  Value  State\npress   0.5    lit=false,fuse=good\nwait    1.75   lit=true,fuse=good\n',
  );
});

test('refuses what it cannot answer', () => {
  const { refusal, read } = planned('--horizon 3');
  expect(refusal('query p.json')).toContain('--state lit=false,fuse=good');
  expect(refusal('query p.json --state lit=true,fuse=blown')).toContain('--all-states');
  expect(refusal('query p.json --states states.json --steps-left 4')).toMatch(/^error: The steps/);
  expect(refusal('query lamp.json --states states.json')).toContain('is a model');
  expect(refusal('plan p.json')).toContain('is a saved policy');
  expect(refusal('query - --states states.json', read('p.json').slice(0, -60))).toContain(
    'cut short',
  );
});

test('takes apart the actions that have choices, and warns of --horizon without a discount', () => {
  const { run, json } = workshop({
    'm.json': JSON.stringify({
      variables: { n: [1, 2] },
      actions: { rest: {}, guess: { choose: { k: [1, 2], loud: 'boolean' }, reward: 'k == n' } },
      initial: { n: 2 },
    }),
  });
  const decisions = [false, true].map((loud) => ({ action: 'guess', choices: { k: 2, loud } }));
  const { stdout, stderr } = run('m.json --horizon 2 -o p.json --json');
  expect(stderr).toMatch(/^warning: m\.json: There is a horizon but no discount/);
  expect(JSON.parse(stdout).initial.decisions).toEqual(decisions);
  expect(json('query p.json --state n=2').queries[0].decisions).toEqual(decisions);
});
