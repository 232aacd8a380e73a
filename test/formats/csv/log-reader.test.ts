import { describe, expect, test } from 'vitest';
import { readLog } from '../../../src/formats/csv/log-reader.js';
import { LogWriter } from '../../../src/formats/csv/log-writer.js';
import { FmdpError } from '../../../src/support/errors.js';

/** Each row as [state, action, reward, next], in values; null where one is missing. */
function rowsOf(text, options = {}) {
  const { variables, actions, forEach } = readLog(text, options);
  const values = (indices) => variables.map(({ values }, at) => values[indices[at]] ?? null);
  const rows = [];
  forEach(({ state, action, reward, next }) =>
    rows.push([values(state), actions[action], reward, values(next)]),
  );
  return rows;
}

function faultOf(text, options = {}) {
  try {
    readLog(text, { file: 'log.csv', ...options });
  } catch (error) {
    if (error instanceof FmdpError) return error;
    throw error;
  }
  throw new Error('The log was accepted.');
}

const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join('\n');
const translatorOf = (text, options = {}) => readLog(text, options).summary.columns[0].translator;
const withCells = (cells) => `x,action,reward\n${cells.map((x) => `${x},go,1`).join('\n')}`;

describe('spellings of one log', () => {
  const CLEAN =
    'x,on,action,reward,next(x),next(on)\n1,true,go,1.5,2,false\n2,false,stay,-2,2,true\n';
  test.each(
    Object.entries({
      clean: CLEAN,
      'semicolons and decimal commas': CLEAN.replaceAll(',', ';').replace('.', ','),
      'a quoted decimal comma': CLEAN.replace('1.5', '"1,5"'),
      tabs: CLEAN.replaceAll(',', '\t'),
      'quotes and spaces': CLEAN.replace(/[^,\n]+/g, ' "$&" '),
      'empty rows': CLEAN.replaceAll('\n', '\r\n\r\n,,,,,\r'),
      'a sep line': `\uFEFFsep=;\n${CLEAN.replaceAll(',', ';')}`,
      'a title': `Runs of the 5" valve, by action\n\n${CLEAN}`,
      capitals: CLEAN.replace(/true|false|action|reward|next/g, (word) => word.toUpperCase()),
      'a row number': `,${CLEAN.replace(/\n(?=.)/g, '\n7,')}`,
      'whole numbers as reals': CLEAN.replace('1,true', '1.0,true'),
      'full-width characters': CLEAN.replace('(x)', '（x）').replace('1.5', '１．５'),
      next_x: CLEAN.replace(/next\((\w+)\)/g, 'next_$1'),
      x_next: CLEAN.replace(/next\((\w+)\)/g, '$1_next'),
      "x'": CLEAN.replace(/next\((\w+)\)/g, "$1'"),
    }),
  )('%s', (_, text) => {
    expect(rowsOf(text)).toEqual([
      [[1, true], 'go', 1.5, [2, false]],
      [[2, false], 'stay', -2, [2, true]],
    ]);
  });
});

test('awkward names and labels come back from the writer unchanged', () => {
  const labels = ['NA', '?', '007', 'true', '=1+1', "'a", ' b', 'b', 'B', 'c,"d"\ne', '1,234,567'];
  const names = [
    'action',
    'Reward',
    'next(a)',
    'state(a)',
    'a',
    'next_a',
    '-x',
    '__proto__',
    'done',
  ];
  const actions = ['a|b', '-c\\', '1'];
  const writer = new LogWriter(
    names.map((name) => ({ name, values: labels })),
    { allowed: true },
  );
  const valuesAt = (step) => names.map((_, at) => labels[(step + at) % labels.length]);
  const stateAt = (step) => Object.fromEntries(valuesAt(step).map((it, at) => [names[at], it]));
  const steps = labels.map((_, step) => ({
    ...{ episode: 0, step, state: stateAt(step), action: actions[step % 2], reward: -step - 1 },
    ...{ next: stateAt(step + 1), terminated: false, truncated: false, allowed: actions },
  }));
  const text = writer.header + steps.map((step) => writer.line(step)).join('');

  const log = readLog(text);
  expect(log.variables.map(({ name }) => name)).toEqual(names);
  expect(log.actions.toSorted()).toEqual(actions.toSorted());
  expect(rowsOf(text)).toEqual(
    steps.map(({ step, action, reward }) => [valuesAt(step), action, reward, valuesAt(step + 1)]),
  );
});

describe('consecutive rows', () => {
  const nextOf = (text, options = {}) => rowsOf(text, options).map((row) => row[3][0]);

  test('are linked within an episode, and its last row keeps its reward', () => {
    const text = 'user,x,offer,profit\nu,1,a,1\nv,2,a,2\nu,3,b,3\nv,4,b,4';
    const options = { episode: 'USER', action: 'offer', reward: 'profit' };
    expect(rowsOf(text, options)).toEqual([
      [[1], 'a', 1, [3]],
      [[2], 'a', 2, [4]],
      [[3], 'b', 3, [null]],
      [[4], 'b', 4, [null]],
    ]);
    expect(readLog(text, options).summary).toMatchObject({ rows: 4, transitions: 2 });
  });

  test('are not linked across an ending, a restart or a lost step', () => {
    expect(nextOf('x,a,r,done\n1,a,0,0\n2,a,0,1\n3,a,0,0\n4,a,0,0')).toEqual([2, null, 4, null]);
    const steps = `step,x,a,r\n${[0, 1, 2, 4, 0, 1].map((step, x) => `${step},${x},a,0`).join('\n')}`;
    expect(nextOf(steps)).toEqual([1, 2, null, null, 5, null]);
  });

  test('must be in order', () => {
    expect(faultOf('step,x,a,r\n2,1,a,0\n1,2,a,0\n0,1,a,0').message).toMatch(/:3:1: .*Sort/);
  });
});

test('a missing mark costs only its cell, and is counted', () => {
  const text = 'x,y,action,reward,next_x,next_y\n?,a,go,1,2,b\n1,NA,go,,n/a,a\n1,a,,3,1,a';
  expect(rowsOf(text, { missing: ['n/a'] })).toEqual([
    [[null, 'a'], 'go', 1, [2, 'b']],
    [[1, null], 'go', NaN, [null, 'a']],
  ]);
  expect(readLog(text, { missing: ['n/a'] }).summary).toMatchObject({
    columns: [{ missing: 2 }, { missing: 1 }],
    missingActions: 1,
    missingRewards: 1,
  });
});

describe('translators', () => {
  test.each([
    [[3, 1, 4], { kind: 'range', min: 1, max: 4 }],
    [[100, 10, 1000], { kind: 'numbers', numbers: [10, 100, 1000] }],
    [[0.5, 0.25, 1], { kind: 'numbers', numbers: [0.25, 0.5, 1] }],
    [['r10', 'r2', 'r2'], { kind: 'labels', labels: ['r2', 'r10'] }],
    [["'2", "'1"], { kind: 'labels', labels: ['1', '2'] }],
  ])('are guessed for %j', (cells, translator) => {
    expect(translatorOf(withCells(cells))).toEqual(translator);
  });

  test.each([500, 5000])('%i reals, even over 0 to 100, are cut at the quantiles', (count) => {
    const text = withCells(Array.from({ length: count }, (_, at) => (100 * at) / count));
    expect(translatorOf(text).cuts).toEqual([20, 40, 60, 80]);
    expect(translatorOf(text, { columns: { X: { bins: 2 } } }).cuts).toEqual([50]);
    expect(rowsOf(text).filter(([[x]]) => x === '20_to_40')).toHaveLength(count / 5);
  });

  test('a cut point belongs to the bin above it', () => {
    const rows = rowsOf(withCells([0.9, 1, 2.5]), { columns: { x: { cuts: [1, 2.5] } } });
    expect(rows.map(([[x]]) => x)).toEqual(['below_1', '1_to_2.5', '2.5_and_up']);
  });

  test('a listed label is not a missing mark', () => {
    const rows = rowsOf(withCells(['NA', 'EU']), { columns: { x: { labels: ['EU', 'NA'] } } });
    expect(rows.map(([[x]]) => x)).toEqual(['NA', 'EU']);
  });

  test('labels that differ in case are joined with a warning, unless asked', () => {
    const text = withCells(['Low', 'low', 'low', 'low.', 'ｌｏｗ']);
    expect(translatorOf(text).labels).toEqual(['low']);
    expect(readLog(text).summary.warnings[0]).toContain('--exact-labels');
    expect(translatorOf(text, { exactLabels: true }).labels).toEqual([
      'Low',
      'low',
      'low.',
      'ｌｏｗ',
    ]);
  });
});

test('--decimal settles a number that could be either', () => {
  const text = 'x;action;reward\n1;go;1,234\n2;go;5';
  expect(faultOf(text).message).toMatch(/could be 1234 or 1.234.*--decimal/);
  expect(rowsOf(text, { decimal: 'comma' })[0][2]).toBe(1.234);
  expect(rowsOf(text, { decimal: 'point' })[0][2]).toBe(1234);
});

describe('a bad row is shown with its line', () => {
  // Long enough for several pieces, with line endings inside quotes.
  const GOOD = `x,note,action,reward\n\n${lines(5000, (at) => `${at % 3},"a\r\nb",go,1`)}\n`;
  test.each([
    ['1,b,go', 1, /3 cells, but the header has 4/],
    ['1,b,go,1,5', 1, /5 cells/],
    ['1,b,go,lots', 8, /"lots" in the column "reward" is not a number/],
    ['1,b,go,1e999', 8, /not a number/],
    ['7,b,go,1', 1, /7 is not one of the integers 0..2/],
    ['n/a,b,go,1', 1, /--missing "n\/a"/],
    ['1,"b,go,1', 1, /never closed/],
    ['1,b"c,go,1', 1, /out of place/],
  ])('%s', (row, column, reason) => {
    const fault = faultOf(`${GOOD}${row}\n1,b,go,1`, { columns: { x: { min: 0, max: 2 } } });
    expect(fault).toMatchObject({ file: 'log.csv', line: 10_003, column, lineText: row });
    expect(fault.reason).toMatch(reason);
  });
});

test.each([
  [`id,x,a,r\n${lines(30, (at) => `${at},1,a,0`)}`, {}, /"id" has 30 .*--ignore "id".*--bins/],
  [`id,x,a,r\n${lines(3000, (at) => `u${at},1,a,0`)}`, {}, /"id" has .*--ignore "id".*--labels/],
  ['x,move,reward\n1,a,1', {}, /--action COLUMN/],
  ['x,move,reward\n1,a,1', { action: 'mvoe' }, /Did you mean "move"/],
  ['x,y,a,r,next_x\n1,1,a,1,1', {}, /"y" has no next column/],
  ['x,x,a,r\n1,1,a,1', {}, /Two columns/],
  ['1,2,a,1\n1,2,a,1', {}, /header/],
  ['x,a,r\n', {}, /no rows/],
  ['x,a,r\n1,a,1', {}, /no transitions/],
  ['x,a,r,done\n1,a,1,maybe', {}, /neither true nor false/],
  ['x,a,r,allowed\n1,a,1,b|c', {}, /not among those allowed/],
  ['x;a;r\n1;a;1.5\n1;a;2,5', {}, /--decimal/],
  ['x,a,r\n1,a,1', { columns: { x: { cuts: [2, 1] } } }, /rising order/],
  ['x,a,r\n1,a,1', { columns: { r: { bins: 2 } } }, /not the column of a state variable/],
])('refusal %#', (text, options, reason) => {
  expect(faultOf(text, options).message).toMatch(reason);
});

test('asks about points beside whole numbers in a log with tabs, and about no other points', () => {
  const log = (...rewards: string[]) =>
    ['s\taction\treward\tnext_s', ...rewards.map((reward) => `x\tgo\t${reward}\tx`)].join('\n');
  const rewardsOf = (text: string, options = {}) => rowsOf(text, options).map((row) => row[2]);
  expect(faultOf(log('1.500', '900')).message).toMatch(/could be 1.5 or 1500.*--decimal/);
  expect(rewardsOf(log('1.500', '900'), { decimal: 'comma' })).toEqual([1500, 900]);
  expect(rewardsOf(log('1.500', '2.000'))).toEqual([1.5, 2]);
  expect(rewardsOf(log('1.125', '2'))).toEqual([1.125, 2]);
});

test.each([
  ['(5)', /no unit or brackets/],
  ['$2', /no unit or brackets/],
  ['reward', /header is repeated/],
])('does not advise to drop the reward %s', (cell, advice) => {
  const { message } = faultOf(`s,action,reward,next_s\nx,a,2,x\nx,a,${cell},x\n`);
  expect(message).toMatch(advice);
  expect(message).not.toContain('--missing');
});

test('passes over a title that speaks of actions and rewards', () => {
  const log = 's,action,reward,next_s\nx,water,1,y\ny,wait,2,x\n';
  expect(rowsOf(`Log of state, action, reward\n\n${log}`)).toEqual(rowsOf(log));
});

test.each([
  ['Operator notes', 'ok', 'fine'],
  ['Bemerkung', '', 'laut'],
  ['aside', 'ok', '"so, it broke\n```\nagain\n```\n"'],
  ['unused', '', ''],
])('leaves out the remarks in %s, with a warning', (heading, first, second) => {
  const text = `x,a,r,${heading},next_x\n1,go,0,${first},2\n2,go,1,${second},1`;
  expect(rowsOf(text)).toEqual(rowsOf('x,a,r,next_x\n1,go,0,2\n2,go,1,1'));
  expect(readLog(text).summary).toMatchObject({
    ignored: [heading],
    warnings: [expect.stringContaining(`"${heading}" looks like remarks`)],
  });
});

test.each([
  ['low', 'very high'],
  ['', '3'],
])('takes a column of %j and %j for a variable that lacks its next column', (first, second) => {
  const text = `x,a,r,y,next_x\n1,go,0,${first},2\n2,go,1,${second},1`;
  expect(() => readLog(text)).toThrow(/"y" has no next column/);
});
