import { expect, test } from 'vitest';
import { LAMP, workshop } from '../command.js';

test('describes a valid model', () => {
  const { run, json } = workshop();
  expect(run('check lamp.json').stdout).toMatch(/4 states[^]*wait, press[^]*fuse +good, blown/);
  expect(json('check lamp.json')).toMatchObject({ stateCount: 4, actions: ['wait', 'press'] });
});

test('refuses a model that reads but cannot be planned', () => {
  expect(workshop().refusal('check -', LAMP.replace('0.5', '1'))).toContain('horizon');
});

test('warnings go to standard error', () => {
  const text = LAMP.replace(
    '"lit": true',
    '"lit": { "chance": { "true": 0.666, "false": 0.333 } }',
  );
  expect(workshop().run('check -', text)).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^warning: standard input:4:/),
  });
});

const SLIPS = LAMP.replace('"cost"', '"cots"')
  .replace('"reward": "lit"', '"reward": "1 + lti"')
  .replace('"discount": 0.5', '"epsilon": -1');

test('lists every mistake in the order of the file, as text and as data', () => {
  const { status, stdout, stderr } = workshop().run('check - --json', SLIPS);
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /"cost"\? Expected one of: .*\n {2}4 \| [^]*"lit"\?\n {2}5 \| [^]*epsilon[^]*\n3 mistakes/,
  );
  expect(JSON.parse(stdout).errors).toMatchObject([
    { file: 'standard input', line: 4 },
    { line: 5, column: 18, reason: 'Unknown name "lti". Did you mean "lit"?' },
    { line: 7 },
  ]);
});

test('other commands show one mistake of a model, but all of a rule', () => {
  const { run, refusal } = workshop();
  expect(refusal('plan -', SLIPS)).toContain('"fmdp-plan check" lists 2 more mistakes.');
  expect(run('evaluate lamp.json --policy lti?wiat:press').stderr).toMatch(/"lit"\?[^]*"wait"\?/);
});

test('a missing horizon does not hide a dead end', () => {
  const stuck = { variables: { a: 'boolean' }, actions: { go: { when: 'a' } }, discount: 1 };
  expect(workshop().run('check -', JSON.stringify(stuck)).stderr).toMatch(/No action[^]*horizon/);
});

test('counts combinations that are too many to list, and says what falls on the ends', () => {
  const model = JSON.stringify({
    variables: { n: { min: 0, max: 2 } },
    actions: {
      pick: {
        choose: { 'take[i in 1..50]': 'boolean' },
        when: 'sum(i in 1..50, take[i]) == 4',
        effects: { n: { geometric: 0.5 } },
      },
    },
  });
  const { run } = workshop();
  // 50 choose 4, and the chance of three failures or more.
  expect(run('check -', model)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/230,300 actions[^]*Choices of pick\n {2}take\[1\]/),
    stderr: expect.stringContaining('12.5% of this geometric'),
  });
  expect(JSON.parse(run('check - --json', model).stdout)).toMatchObject({
    actions: null,
    actionCount: 230_300,
    declaredActions: [{ name: 'pick' }],
    warnings: [expect.stringContaining('12.5%')],
  });
});
