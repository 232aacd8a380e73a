import { expect, test } from 'vitest';
import { LAMP, workshop } from '../command.js';

test('--json has each distribution by value, the rewards and the event', () => {
  const result = workshop().json('forecast lamp.json --steps 1 --event lit');
  const fuse = { good: 1, blown: 0 };
  expect(result).toEqual({
    ...{ exact: true, objective: 'total', discount: 0.5, warnings: [] },
    steps: [
      {
        ...{ step: 0, variables: { lit: { false: 1, true: 0 }, fuse } },
        ...{ reward: -0.25, cumulativeReward: -0.25, event: 0, ended: 0 },
      },
      {
        ...{ step: 1, variables: { lit: { false: 0, true: 1 }, fuse } },
        ...{ reward: 1, cumulativeReward: 0.25, event: 1, ended: 0 },
      },
    ],
  });
});

test('the table follows a rule, and says when it is sampled', () => {
  const { run } = workshop({ 'rule.json': '{ "chance": { "press": 0.5, "wait": 0.5 } }' });
  const line = 'forecast lamp.json --steps 2 --policy rule.json';
  const { stdout } = run(line);
  expect(stdout).toContain('2 steps by the rule; exact');
  expect(stdout).toMatch(/^lit=true +0% +50\.0% +75\.0%$/m);
  expect(stdout).toContain('Unchanged: fuse=good.');
  const sampled = run(`${line} --method sample --samples 50 --show fuse`).stdout;
  expect(sampled).toMatch(/SAMPLED from 50 paths[^]*95% from[^]*^fuse=blown +0%/m);
});

test('many steps, variables and values fit a terminal', () => {
  const names = Array.from({ length: 60 }, (_, at) => `a_rather_long_name_of_a_part_number_${at}`);
  const each = (value: unknown) => Object.fromEntries(names.map((name) => [name, value]));
  const model = {
    variables: { age: { min: 0, max: 999 }, ...each('boolean') },
    dynamics: { age: 'min(age + 1, 999)', ...each(true) },
    actions: { wait: {} },
    initial: { age: 0, ...each(false) },
  };
  const { stdout } = workshop().run('forecast - --steps 333', JSON.stringify(model));
  expect(stdout.split('\n').filter(({ length }) => length > 80)).toEqual([]);
  expect(stdout).toMatch(/^age: mean +0 .* 333$/m);
  expect(stdout).toContain('listed by --show');
});

test('a mistake gets a message that names it', () => {
  const { run, refusal } = workshop({
    'other.json': LAMP.replaceAll('fuse', 'plug'),
    'open.json': LAMP.replace(/"initial".*/, ''),
  });
  run('plan other.json -o other.policy.json');
  for (const [flags, message] of [
    ['--state lit=true,fuze=good', 'Did you mean "fuse"?'],
    ['--state lit=true,fuse=god', '"god" is not a value of fuse'],
    ['--state lit=true', 'no value for fuse'],
    ['--event lot', /--event.*"lot"/],
    ['--policy pres', /"pres".*"press"/],
    ['--policy other.policy.json', 'the model has no variable plug'],
    ['--show fuze', '--show: Unknown variable "fuze"'],
  ] as const) {
    expect(refusal(`forecast lamp.json --steps 2 ${flags}`)).toMatch(message);
  }
  expect(refusal('forecast open.json --steps 2')).toContain('--state lit=false,fuse=good');
});

test('a time limit gives the samples so far', () => {
  const { status, stdout } = workshop().run(
    'forecast lamp.json --steps 2 --policy random --method sample --samples 1e12 --time-limit 0.05 --json',
  );
  expect(status).toBe(2);
  expect(JSON.parse(stdout)).toMatchObject({ exact: false, stoppedBy: 'time-limit' });
});
