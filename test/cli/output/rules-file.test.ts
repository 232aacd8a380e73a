import { expect, onTestFinished, test, vi } from 'vitest';
import { rulesText } from '../../../src/cli/output/rules-file.js';
import { tell } from '../../../src/cli/runtime/standard-streams.js';
import { parseModel, plan } from '../../../src/index.js';
import * as rules from '../../../src/analysis/rules/rules.js';
import { UNMETERED } from '../../../src/support/meter.js';
import { csvRows, follow, markdownRows } from '../../analysis/rules/read-back.js';
import { LAMP, workshop } from '../command.js';

vi.mock('../../../src/cli/runtime/standard-streams.js');

test.each([
  ['rules.md', markdownRows],
  ['RULES.MARKDOWN', markdownRows],
  ['rules.csv', csvRows],
])('--rules writes %s', (name, rowsOf) => {
  const shop = workshop();
  shop.json(`plan lamp.json --rules ${name}`);
  const rows = rowsOf(shop.read(name));
  expect([rows[0], rows.length]).toEqual([['rule', 'lit', 'action'], 3]);
  expect([false, true].map((lit) => follow(rows, { lit }))).toEqual(['press', 'wait']);
});

test('- is Markdown on standard output, for all the steps left', () => {
  const { status, stdout } = workshop().run('plan lamp.json --horizon 5 --rules -');
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^Take the first[^]*\|\n$/)]);
  const inTheDark = (steps: number) =>
    follow(markdownRows(stdout), { lit: false, 'steps left': steps });
  expect([1, 2, 5].map(inTheDark)).toEqual(['wait', 'press', 'press']);
});

test('another extension is refused, and nothing is written', () => {
  expect(workshop().refusal('plan lamp.json -o p.json --rules rules.txt')).toMatch(
    /rules\.txt.*\.md or \.csv/,
  );
});

test.each([
  ['cut short', undefined, /cut short after 1 rule:/, /cut short\)\n$/],
  ['for the horizon alone', 5, /only for 5 steps left/, /^rule,steps left,.*\notherwise,5,/s],
])('too many rules are %s, with a warning', (_, horizon, warning, text) => {
  // A policy that passes the real limit takes seconds.
  const { rulesOf } = rules;
  const limited = vi
    .spyOn(rules, 'rulesOf')
    .mockImplementation((policy, options, meter) =>
      rulesOf(policy, horizon && !options.stepsLeft ? {} : { ...options, maxRules: 1 }, meter),
    );
  onTestFinished(() => limited.mockRestore());
  expect(rulesText(plan(parseModel(LAMP), { horizon }).policy, 'rules.csv', UNMETERED)).toMatch(
    text,
  );
  expect(tell).toHaveBeenLastCalledWith([expect.stringMatching(warning)]);
});
