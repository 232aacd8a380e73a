import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LAMP, workshop } from './command.js';

test.each(['', 'plan', 'query', 'check', 'convert'])('"%s --help" has examples', (command) => {
  const { status, stdout } = workshop().run(`${command} --help`);
  expect(status).toBe(0);
  expect(stdout).toMatch(/Examples:\n {2}fmdp-plan /);
});

test.each(['plan', 'query', 'check', 'convert'])('the manual has each flag of %s', (command) => {
  const flags = workshop()
    .run(`${command} --help`)
    .stdout.match(/--[a-z-]+/g)!;
  const manual = readFileSync('docs/commands.md', 'utf8');
  expect(flags.filter((flag) => !manual.includes(flag))).toEqual([]);
});

test('no arguments show the commands, and --version the version', () => {
  const { run } = workshop();
  expect(run('')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('query'),
  });
  expect(run('--version').stdout.trim()).toBe(
    JSON.parse(readFileSync('package.json', 'utf8')).version,
  );
});

test.each([
  ['qeury p.json', 'Did you mean "query"?'],
  ['constructor', 'neither a command nor a file'],
  ['lamp.json --epsilo 1', '--epsilon'],
  ['lamp.json --discount 1.5', 'from 0 to 1'],
  ['lamp.json --horizon 0x10', 'whole number'],
  ['lamp.json --time-limit 10s', 'above 0'],
  ['lamp.json --engine fast', 'auto, diagram, tree, table'],
  ['lamp.json -o --json', 'name of a file'],
  ['lamp.json --discount 1', 'horizon'],
  ['lamp.json states.json', 'too many arguments'],
  ['plan', 'model'],
  ['missing.json', 'missing.json: Cannot read it: there is no such file'],
  ['.', 'folder'],
  ['-', 'standard input: The file is empty'],
  ['- --states -', 'Only one file'],
])('refuses "%s"', (line, message) => {
  expect(workshop().refusal(line)).toContain(message);
});

test('a file without an extension is planned', () => {
  expect(workshop({ quer: LAMP }).json('quer').converged).toBe(true);
});

test('a mistake is shown in its line', () => {
  const { refusal } = workshop({ 'bad.json': LAMP.replace('"reward"', '"rewrad"') });
  expect(refusal('bad.json -o p.json').split('\n')).toEqual([
    expect.stringMatching(/^error: bad.json:5:3: .*Did you mean "reward"/),
    '  5 |   "rewrad": "lit",',
    '    |   ^',
    '',
  ]);
});

test('only a part of a very long line is shown', () => {
  const text = LAMP.replaceAll('\n', ' '.repeat(5000)).replace('"reward"', '"rewrad"');
  const [, line, caret] = workshop().refusal('-', text).split('\n');
  expect(line.length).toBeLessThan(140);
  expect(line.indexOf('"rewrad"')).toBe(caret.indexOf('^'));
});

test('control characters in names do not reach the terminal', () => {
  const text = LAMP.replace('press', 'pr\\u001b[2J\\u009bess').replace('Lamp', 'La\u009bmp');
  const { run, json } = workshop({ 'odd.json': text, 'bad.json': text.replace('name', 'nam') });
  for (const line of ['odd.json', 'odd.json --json', 'check odd.json', 'bad.json']) {
    const { stdout, stderr } = run(line);
    expect(stdout + stderr).toContain('\\u009b');
    expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]/u);
  }
  expect(json('odd.json').initial.actions).toEqual(['pr\x1b[2J\x9bess']);
});

test('a closed pipe ends quietly', async () => {
  const { child, ended } = workshop().start('lamp.json');
  child.stdout.destroy();
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

test('flags may stand before the command, and their values are no commands', () => {
  const { run, list } = workshop();
  expect(JSON.parse(run('--json check lamp.json').stdout).stateCount).toBe(4);
  const { stdout } = run('--discount=0.75 --policy wait --json evaluate lamp.json');
  expect(JSON.parse(stdout).discount).toBe(0.75);
  expect(run('--svg check lamp.json').status).toBe(0);
  expect(list()).toContain('check');
});
