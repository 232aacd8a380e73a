import { expect, test } from 'vitest';
import { LAMP, workshop } from '../command.js';

const WIDE = `{ "variables": { "on[i in 1..24]": "boolean" }, "actions": { "wait": {} },
  "dynamics": { "on[i in 1..24]": { "chance": 0.5 } }, "initial": { "on[i in 1..24]": false } }`;
const PRICED = LAMP.replace('0.25', '"price"').replace('{', '{ "parameters": { "price": 0.25 },');

test('plan writes a table, and explain reads the saved policy', () => {
  const { run, read, json } = workshop();
  const line = 'lamp.json --horizon 3 --steps-left 2 --table t.csv --q-values -o p.json';
  expect(run(line).status).toBe(0);
  expect(read('t.csv')).toBe(
    'lit,fuse,action,value,wait,press\nfalse,good,press,0.25,0,0.25\ntrue,good,wait,1.5,1.5,1.25\n',
  );
  expect(
    json('explain lamp.json --policy p.json --states states.json --steps-left 2'),
  ).toMatchObject([
    { action: 'wait', value: 1.5 },
    { action: 'press', value: 0.25 },
  ]);
});

test('a table that cannot be is refused before planning', () => {
  const { refusal } = workshop({ 'wide.json': WIDE });
  expect(refusal('wide.json --table t.csv')).toMatch(/16,777,216 rows.*at most 10,000,000/);
  expect(refusal('lamp.json -o policy.csv')).toContain('--table');
  expect(refusal('lamp.json --table t.csv --steps-left 2')).toContain('--horizon');
});

test('sweep writes its rows, also beside one that is not valid', () => {
  const { run, read } = workshop({ 'priced.json': PRICED });
  const { status, stdout, stderr } = run(
    'sweep priced.json --vary price=0.25,=x,2 --horizon 2 -o s.csv --plot s.svg',
  );
  expect(status).toBe(2);
  expect(stdout).toMatch(/^2 +0 +wait +1 of 2$/m);
  expect(stderr).toMatch(/^Not valid with price==x: .*must be a number/);
  expect(read('s.csv').split('\n')).toEqual([
    'price,action,value,changedStates,converged,error',
    '0.25,press,0.25,,true,',
    expect.stringMatching(/^'=x,,,,false,".*must be a number/),
    '2,wait,0,1,true,',
    '',
  ]);
  expect(read('s.svg')).toContain('not valid');
});
