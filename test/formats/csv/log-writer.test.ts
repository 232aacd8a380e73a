import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { LogWriter } from '../../../src/formats/csv/log-writer.js';

const STEP = {
  episode: 1,
  step: 2,
  action: 'go',
  reward: -0.5,
  terminated: false,
  truncated: true,
};

it('keeps variables apart from the other columns', () => {
  const names = ['x', 'Reward', 'next(x)', '=y'];
  expect(new LogWriter(names.map((name) => ({ name, values: [] }))).header).toBe(
    "episode,step,x,state(Reward),state(next(x)),'=y,action,reward," +
      'next(x),next(Reward),next(next(x)),next(=y),terminated,truncated\n',
  );
});

it.each([
  ...['=1+1', '+a', '-a', '@a', "'a", '', '?', 'NA', '3', '1e3', '1,5', 'true', 'FALSE'].map(
    (label) => [label, `'${label}`],
  ),
  ...['low', 'a,b', 'say "hi"', 'two\nlines', ' padded ', 'NAB'].map((label) => [label, label]),
  [-3, '-3'],
  [true, 'true'],
])('writes %j as %j', (value, cell) => {
  const writer = new LogWriter([{ name: 'x', values: [value] }]);
  const line = writer.line({ ...STEP, state: { x: value }, next: { x: value } });
  expect(parse(line, { trim: true })).toEqual([
    ['1', '2', cell, 'go', '-0.5', cell, 'false', 'true'],
  ]);
});

it('lists the allowed actions', () => {
  const writer = new LogWriter([], { allowed: true });
  expect(writer.header).toBe('episode,step,action,reward,terminated,truncated,allowed\n');
  expect(writer.line({ ...STEP, state: {}, next: {}, allowed: ['go', 'a|b', 'c\\'] })).toBe(
    '1,2,go,-0.5,false,true,go|a\\|b|c\\\\\n',
  );
});
