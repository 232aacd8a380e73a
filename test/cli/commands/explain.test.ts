import { expect, test } from 'vitest';
import { workshop } from '../command.js';

test('ranks the actions, and splits their values', () => {
  const { json, run } = workshop();
  const near = (value) => expect.closeTo(value, 9);
  expect(json('explain lamp.json --state lit=false,fuse=good').actions).toEqual([
    {
      action: 'press',
      value: near(0.75),
      parts: { reward: near(1), cost: near(-0.25) },
      optimal: true,
    },
    {
      action: 'wait',
      value: near(0.375),
      parts: { reward: near(0.5), cost: near(-0.125) },
      optimal: false,
    },
  ]);
  expect(run('explain lamp.json --state lit=false,fuse=good').stdout).toMatch(
    /decided by\n {2}lit=false +at true: wait\n$/,
  );
});

test('names what is wrong with the state', () => {
  const { refusal } = workshop();
  expect(refusal('explain lamp.json --state lit=false')).toMatch(/no value for fuse/);
  expect(refusal('explain lamp.json --state lit=false,fuse=god')).toMatch(/"good"/);
  expect(refusal('explain lamp.json --state lit=false,fuse=blown')).toMatch(/--all-states/);
  expect(refusal('explain lamp.json --state lit=false,fuse=good --steps-left 2')).toMatch(
    /horizon/,
  );
});

test('explains each of several states, where forecast takes only one', () => {
  const { json, run, refusal } = workshop();
  const states = '--state lit=false,fuse=good --state lit=true,fuse=good';
  expect(json(`explain lamp.json ${states}`)).toMatchObject([
    { state: { lit: false }, action: 'press', value: expect.closeTo(0.75, 4) },
    { state: { lit: true }, action: 'wait', value: expect.closeTo(2, 4) },
  ]);
  expect(run(`explain lamp.json ${states}`).stdout).toMatch(/^In lit=false[^]*\n\nIn lit=true/);
  expect(refusal(`forecast lamp.json --steps 1 ${states}`)).toMatch(/only once/);
});
