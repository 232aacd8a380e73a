import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { TOOL } from '../support/anytime-policy.js';
import { workshop } from './command.js';

test('a saved anytime policy answers without its model, and can be followed', () => {
  const { run } = workshop({
    'tool.json': JSON.stringify(TOOL),
    'saved.json': readFileSync('test/fixtures/policy-v3.json', 'utf8'),
  });
  const { status, stdout, stderr } = run('query saved.json --state tool=worn,sunny=true');
  expect([status, stdout]).toEqual([0, expect.stringMatching(/mend +0\.2 /)]);
  expect(stderr).toContain('not proven optimal');
  const simulated = run('simulate tool.json --policy saved.json');
  expect([simulated.status, simulated.stdout]).toEqual([
    0,
    expect.stringMatching(/Mean return +1\.[34]/),
  ]);
  expect(simulated.stdout).not.toContain('Planned value');
});
