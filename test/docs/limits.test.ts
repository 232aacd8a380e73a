import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LIMITS } from '../../src/support/limits.js';

const ROWS: Record<keyof typeof LIMITS, string> = {
  fileBytes: 'size of a file, in MB',
  nesting: 'levels of nesting',
  domainSize: 'values of one variable',
  totalValues: 'values of all variables and draws',
  variables: 'variables and draws',
  actions: 'actions',
  stateActionPairs: 'flat models: states × actions',
  horizon: 'steps in a horizon',
  members: 'JSON: definitions, or goals, in families',
  terms: 'JSON: terms',
  groundingSteps: 'RDDL: steps of grounding',
  groundTerms: 'RDDL: distinct ground expressions',
};

test('the page states each limit, and no other', () => {
  const rows = readFileSync('docs/limits.md', 'utf8').matchAll(/^\| (.*?) +\| +([\d,]+) \|/gm);
  const stated = [...rows].map(([, name, most]) => [name, Number(most.replaceAll(',', ''))]);
  const limits = Object.entries({ ...LIMITS, fileBytes: Math.round(LIMITS.fileBytes / 2 ** 20) });
  const expected = limits.map(([key, most]) => [ROWS[key as keyof typeof ROWS], most]);
  expect(Object.fromEntries(stated)).toEqual(Object.fromEntries(expected));
});
