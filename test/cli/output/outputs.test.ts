import { chmodSync, existsSync, linkSync, lstatSync, statSync, symlinkSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { LAMP, LAMP_STATES, workshop } from '../command.js';

test.each([
  ['-o lamp.json', '-o would overwrite an input'],
  ['--dot ./link.json', '--dot would overwrite an input'],
  ['--svg twin.json', '--svg would overwrite an input'],
  ['--states states.json -o states.json', 'would overwrite an input'],
  ['-o out --dot ./out', '-o and --dot would both write'],
  ['--dot - --json', 'standard output'],
  ['-o good.json --svg nowhere/p.svg', 'its folder does not exist'],
  ['-o .', 'folder'],
  ['-o new/', 'folder'],
])('refuses %s', (flags, message) => {
  const { refusal, path, read } = workshop();
  symlinkSync('lamp.json', path('link.json'));
  linkSync(path('lamp.json'), path('twin.json'));
  // Planning would fail too, so these messages show that the paths are checked first.
  expect(refusal(`lamp.json --discount 1 ${flags}`)).toContain(message);
  expect([read('lamp.json'), read('states.json')]).toEqual([LAMP, LAMP_STATES]);
});

test.each(['-', '/dev/stdout'])('an output to %s has it alone', (path) => {
  const { status, stdout, stderr } = workshop().run(`lamp.json --dot ${path}`);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^digraph[^]*\}\n$/);
  expect(stderr).toContain('Error bound');
});

test('devices can be shared', () => {
  expect(workshop().json('lamp.json -o /dev/null --dot /dev/null').converged).toBe(true);
});

test.skipIf(!existsSync('/dev/full'))('a full disk leaves the old files', () => {
  const { refusal, read } = workshop({ 'p.json': 'old' });
  expect(refusal('lamp.json -o p.json --dot /dev/full')).toContain('the disk is full');
  expect(read('p.json')).toBe('old');
});

test('replacing a file keeps its permissions and the links to it', () => {
  const { json, path, read } = workshop({ 'p.dot': 'old' });
  chmodSync(path('p.dot'), 0o600);
  symlinkSync('p.dot', path('link.dot'));
  json('lamp.json --dot link.dot');
  expect(read('p.dot')).toMatch(/^digraph/);
  expect(statSync(path('p.dot')).mode & 0o777).toBe(0o600);
  expect(lstatSync(path('link.dot')).isSymbolicLink()).toBe(true);
});

test.each(['SIGKILL', 'SIGTERM'] as const)(
  '%s in the middle of writing leaves the old file',
  async (signal) => {
    const { start, list, read, path } = workshop({ 'log.csv': 'old' });
    const { child, ended } = start('simulate lamp.json --episodes 1000000000 --log log.csv');
    const isWriting = (name: string) =>
      name.endsWith('.tmp') && (statSync(path(name), { throwIfNoEntry: false })?.size ?? 0) > 0;
    await vi.waitUntil(() => list().some(isWriting), { timeout: 100_000 });
    child.kill(signal);
    await ended;
    expect(read('log.csv')).toBe('old');
  },
);
