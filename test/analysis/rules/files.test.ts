import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { policyRules, type RuleTable } from '../../../src/analysis/rules/rules.js';
import { rulesToCsv } from '../../../src/render/rules-csv.js';
import { rulesToMarkdown } from '../../../src/render/rules-markdown.js';
import { fanPolicy } from '../../support/sample-policies.js';
import { csvRows, follow, markdownRows } from './read-back.js';

function tableOf(text: string, values: (string | number)[], more: Partial<RuleTable> = {}) {
  const rules = [
    { conditions: [{ variable: 'x', values, text }], action: 'go' },
    { conditions: [], action: undefined },
  ];
  return { variables: [{ name: 'x', values }], rules, isComplete: true, notes: [], ...more };
}

test('Markdown has the notes, and an aligned table', () => {
  expect(rulesToMarkdown(tableOf('≥ 2', [2], { notes: ['A note.'] })).split('\n')).toEqual([
    'Take the first rule that matches. An empty cell matches any value.',
    'A note.',
    '',
    '| rule      | x   | action     |',
    '| --------- | --- | ---------- |',
    '| 1         | ≥ 2 | go         |',
    '| otherwise |     | (terminal) |',
    '',
  ]);
});

test.each([
  ['a|b', 'a\\|b'],
  ['<b>&amp;', '\\<b\\>\\&amp;'],
  ['`a`*b*~c~', '\\`a\\`\\*b\\*\\~c\\~'],
  ['![a](b)', '!\\[a\\](b)'],
  ['_a_b_', '\\_a_b\\_'],
  ['a\nb', '"a\\\\nb"'],
  ['(terminal)', '"(terminal)"'],
])('Markdown keeps %j as text', (name, written) => {
  const text = rulesToMarkdown(policyRules(fanPolicy(name, [name, 'z'], [name, 'y'])));
  const cells = text.split(/(?<!\\)\|/).map((cell) => cell.trim());
  expect(cells.filter((cell) => cell === written).length).toBeGreaterThanOrEqual(2);
});

test.each([
  ['1–3', [1], '1 to 3'],
  ['≤ 1, ≥ 4', [1], '<= 1, >= 4'],
  ['-2', [-2], '-2'],
  ['-2 to 1', [1], "'-2 to 1"],
  ['1, 3', [1], "'1, 3"],
  ...['=1+1', '+a', '-a', '@a', "'a", '1-3', 'Mar-1'].map((name) => [name, [name], `'${name}`]),
] as [string, (string | number)[], string][])('CSV writes %s safely', (text, values, cell) => {
  expect(parse(rulesToCsv(tableOf(text, values)))[1]).toEqual(['1', cell, 'go']);
});

test('CSV says for which steps left it is', () => {
  expect(rulesToCsv(tableOf('2', [2], { stepsLeft: 7 }))).toBe(
    'rule,steps left,x,action\n1,7,2,go\notherwise,7,,(terminal)\n',
  );
});

test.each(['action', 'rule', '=x', 'a|b\n'])('awkward names read back, under %j', (variable) => {
  const names = [
    '',
    ' ',
    'a, b',
    'not a',
    'a',
    '"a"',
    'a\\',
    '|',
    '\t=1',
    '(terminal)',
    '-1',
    'a;b',
  ];
  const actions = names.slice(-5);
  const table = policyRules(fanPolicy(variable, names, actions));
  for (const rows of [markdownRows(rulesToMarkdown(table)), csvRows(rulesToCsv(table))]) {
    expect(new Set(rows[0]).size).toBe(3);
    const given = names.map((name) => follow(rows, { [variable]: name }));
    expect(given).toEqual(names.map((_, at) => actions[at % 5]));
  }
  expect(rulesToCsv(table)).not.toMatch(/(^|,)"?[=+\-@\t]/m);
});
