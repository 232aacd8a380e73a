import { expect, test } from 'vitest';
import { FARM, FERRY, LODGER } from '../support/undiscounted.js';
import { workshop } from './command.js';

const shop = () =>
  workshop({
    'farm.json': JSON.stringify({ ...FARM, objective: undefined }),
    'ferry.json': JSON.stringify(FERRY),
    'lodger.json': JSON.stringify(LODGER),
  });

test('the gain goes from plan through a file to query', () => {
  const { run, json } = shop();
  expect(run('plan farm.json --objective average -o p.json').stdout).toMatch(
    /Objective +average reward per step\n[^]*on each gain[^]*Gain +2 per step\nBias +-6\n/,
  );
  expect(json('query p.json --state plot=dry').queries).toEqual([
    { state: { plot: 'dry' }, gain: 1, value: 0, actions: ['settle'] },
  ]);
});

test('states worth minus infinity are counted, and an action that risks one is marked', () => {
  const { run } = shop();
  expect(run('plan ferry.json')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/No value +1 state worth minus infinity/),
    stderr: expect.stringMatching(/^warning: 1 state is worth minus infinity, such as at=reef/),
  });
  expect(run('explain ferry.json --state at=quay').stdout).toMatch(
    /swim +-infinity[^]*swim may lead to a state that is worth minus infinity/,
  );
});

test('commands that follow a policy plan for --objective', () => {
  const { json } = shop();
  expect(json('simulate lodger.json --objective shortest-path --episodes 2').mean).toBe(-7);
  expect(json('forecast lodger.json --objective shortest-path --steps 1').steps[1].ended).toBe(1);
});

test('simulate advises no more steps for episodes that never end', () => {
  const { stderr } = shop().run('simulate lodger.json --episodes 2 --steps 5');
  expect(stderr).toContain('2 of 2 episodes never end');
  expect(stderr).not.toContain('--steps');
});
