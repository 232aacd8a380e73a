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
