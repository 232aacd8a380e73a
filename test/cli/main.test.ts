import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { workshop } from './command.js';

/** Its values keep growing, so each of a million steps needs a backup of 4,096 states. */
function endlessModel() {
  const names = Array.from({ length: 12 }, (_, at) => `up${at}`);
  const byName = (make: (name: string, at: number) => unknown) =>
    Object.fromEntries(names.map((name, at) => [name, make(name, at)]));
  return JSON.stringify({
    variables: byName(() => 'boolean'),
    dynamics: byName((name, at) => ({ chance: `0.1 + 0.5 * ${name} + 0.3 * ${names.at(at - 1)}` })),
    actions: byName((name) => ({ effects: { [name]: true } })),
    reward: names.join(' + '),
    discount: 1,
    horizon: 1_000_000,
  });
}

test('Ctrl-C while planning gives the best policy so far', async () => {
  // Nothing shows that planning has begun, so a signal that came too early is tried again later.
  for (let wait = 1000; ; wait *= 2) {
    const { start, read } = workshop({ 'long.json': endlessModel() });
    const { child, ended } = start('long.json --json -o p.json');
    await setTimeout(wait);
    child.kill('SIGINT');
    const { status, signal, stdout, stderr } = await ended;
    if (signal === 'SIGINT' && wait < 10_000) continue;
    expect(status).toBe(2);
    expect(JSON.parse(stdout)).toMatchObject({ converged: false, stoppedBy: 'interrupted' });
    expect(stderr).toContain('interrupted');
    expect(read('p.json')).toContain('"converged":false');
    return;
  }
});

test('Ctrl-C ends a command that waits for input', async () => {
  const { start, list } = workshop();
  const { child, ended } = start('- -o p.json');
  // More than a pipe holds: the write ends only once the command is reading.
  await new Promise((done) => child.stdin.write(' '.repeat(4_000_000), done));
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ signal: 'SIGINT', stdout: '', stderr: '' });
  expect(list()).toEqual(['lamp.json', 'states.json']);
});

test('a heap that runs out gives a message, not a crash', async () => {
  const { start } = workshop({ 'huge.json': `[${'{},'.repeat(3_000_000)}{}]` });
  const { ended } = start('lamp.json --states huge.json', ['--max-old-space-size=32']);
  expect(await ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: Out of memory.*\n$/),
  });
});

test('a small model that takes long gives one answer', () => {
  const slow = { variables: { on: 'boolean' }, actions: { wait: {} }, reward: 1, discount: 1 };
  const { json } = workshop({
    'slow.json': JSON.stringify({ ...slow, horizon: 100_000, initial: { on: true } }),
  });
  expect(json('slow.json')).toMatchObject({ converged: true, initial: { value: 100_000 } });
});
