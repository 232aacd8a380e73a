import { expect, test } from 'vitest';
import { writePlanFiles } from '../../../src/cli/output/plan-files.js';
import { parseModel, parsePolicy, plan } from '../../../src/index.js';
import { gatherFindings } from '../../../src/render/report/findings.js';
import { writeUp } from '../../../src/render/report/report.js';
import { OutputBudget } from '../../../src/support/output-budget.js';
import { scratch } from '../../support/scratch.js';
import { LAMP } from '../command.js';

function interrupted() {
  const signal = { aborted: false };
  const budget = new OutputBudget({ signal });
  signal.aborted = true;
  return budget;
}

test('Ctrl-C after planning saves the policy, and leaves the other files as they were', async () => {
  const { path, read, list } = scratch({ 'p.dot': 'old' });
  const files = { output: path('p.json'), dot: path('p.dot'), rules: path('p.md') };
  const words = await writePlanFiles(plan(parseModel(LAMP)).policy, files, interrupted());
  expect(words).toEqual([expect.stringMatching(/^Interrupted after .*p\.md, .*p\.dot.* is saved/)]);
  expect([list(), read('p.dot')]).toEqual([['p.dot', 'p.json'], 'old']);
  expect(parsePolicy(read('p.json')).action({ lit: false, fuse: 'good' })).toBe('press');
});

test('a report that is interrupted after planning says what it lacks', async () => {
  const { html, omissions } = await writeUp(gatherFindings(parseModel(LAMP), {}), interrupted());
  expect(omissions).toEqual(
    ['Policy', 'Rules'].map((title) => `Interrupted before the section "${title}" was made.`),
  );
  expect(html).toContain('Interrupted before the section');
});
