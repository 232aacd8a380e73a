import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { policySummary } from '../../../src/cli/output/plan-summary.js';
import { defineModel, parseModel, plan } from '../../../src/index.js';
import { workshop } from '../command.js';

const planned = (name: string) => plan(parseModel(readFileSync(`models/${name}.json`, 'utf8')));
const wordsOf = (line: string) => line.split('│').map((side) => side.trim().split(/ +/));
const membersOf = (range: string) => {
  const [first, last = first] = range.split('..').map(Number);
  return Array.from({ length: last - first + 1 }, (_, at) => first + at);
};
/** The best choice is `target`. */
const aiming = (sizes: Record<string, number>, target: string, max: number) =>
  plan(
    defineModel({
      variables: Object.fromEntries(
        Object.entries(sizes).map(([name, max]) => [name, { min: 0, max }]),
      ),
      actions: { aim: { choose: { to: { min: 0, max } }, cost: `abs(to - (${target}))` } },
      horizon: 1,
    }),
  );

test('a policy on two wide variables is a grid, in which equal rows are joined', () => {
  const lines = policySummary(aiming({ a: 60, b: 12 }, 'max(20 - a - b, 0)', 20));
  expect(lines.slice(0, 2)).toEqual(['Policy', '       │ b']);
  const [[, columns], ...rows] = lines
    .filter((line) => line.includes('│'))
    .slice(1)
    .map(wordsOf);
  expect(rows).toHaveLength(21);
  expect(rows.flatMap(([[range]]) => membersOf(range))).toHaveLength(61);
  for (const [[range], cells] of rows) {
    for (const a of membersOf(range))
      expect(cells.map(Number)).toEqual(columns.map((b) => Math.max(20 - a - Number(b), 0)));
  }
});

test('a policy with many actions along one variable is a list of ranges', () => {
  const lines = policySummary(aiming({ a: 119 }, 'floor(a / 2)', 59));
  const [ranges, choices] = ['a ', 'aim(to)'].map((head) =>
    lines.filter((line) => line.startsWith(head)).flatMap((line) => wordsOf(line)[1]),
  );
  expect(ranges).toEqual(choices.map((to) => `${2 * Number(to)}..${2 * Number(to) + 1}`));
  expect(choices).toHaveLength(60);
});

test('a very wide grid is thinned out to a screen, and says so', () => {
  const lines = policySummary(aiming({ a: 150, b: 150 }, '(a + b) % 7', 6));
  expect(lines.length).toBeLessThan(50);
  expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(100);
  expect(lines.join('\n')).toMatch(
    /Only \d+ of the 151 values of b.*\s+Only \d+ of the 151 values of a/,
  );
});

test('a map shows its terminal and unplanned cells', () => {
  expect(policySummary(planned('warehouse'))).toContain(
    '  4 │ right right right right right    up     .     #',
  );
});

test.each(['coffee', 'queue', 'taxi'])('the tree stays for %s', (name) => {
  expect(policySummary(planned(name))[1]).toMatch(/^├─ /);
});

test('the flags of a plot read names with commas, and are checked before planning', () => {
  const model = {
    variables: { 'cell[x in 1..2, y in 1..2]': { min: 0, max: 1 } },
    actions: { wait: {} },
    reward: 'cell[1,1]',
    horizon: 3,
    discount: 1,
  };
  const { json, read, refusal } = workshop({ 'm.json': JSON.stringify(model) });
  json('m.json --value-plot v.svg --axes step,cell[1,1] --at cell[2,1]=1');
  expect(read('v.svg')).toContain('>At cell[1,2]=0, cell[2,1]=1, cell[2,2]=0.<');
  expect(refusal('m.json -o p.json --plot p.svg --axes cell[1,3]')).toContain('"cell[1,3]"');
  expect(refusal('m.json --at step=1')).toContain('Add --plot');
});
