import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { LAMP, workshop } from '../command.js';

test('acting in the lamp learns to press once, and reports each tenth of the run', () => {
  const { json } = workshop();
  const { curve, ...run } = json(
    'learn lamp.json --agent rmax-tree --steps 2000 --episode-length 5 -o p.json',
  );
  expect(run).toMatchObject({ steps: 2000, episodes: 400, discount: 0.5 });
  expect(curve).toHaveLength(10);
  expect(curve[9]).toMatchObject({ steps: 2000, episodes: 40, meanReturn: 3.75 });
  expect(json('simulate lamp.json --policy p.json').mean).toBeCloseTo(0.75, 5);
});

test('a discount of 1 is replaced, and the horizon sets the length of an episode', () => {
  const { run } = workshop({ 'short.json': LAMP.replace('0.5', '1, "horizon": 4') });
  const { stdout } = run('learn short.json --steps 100');
  expect(stdout).toContain("0.99, in place of the model's 1");
  expect(stdout).toContain('25 whole episodes of at most 4 steps');
});

test('Ctrl-C keeps what was learned', async () => {
  const { start, list } = workshop();
  // Before the agent starts, Ctrl-C ends the command at once; then try again, later.
  for (let wait = 400; ; wait *= 2) {
    const { child, ended } = start('learn lamp.json --steps 1e9 -o p.json --json');
    await setTimeout(wait);
    child.kill('SIGINT');
    const { status, signal, stdout } = await ended;
    if (signal === 'SIGINT' && wait < 10_000) continue;
    expect(status).toBe(2);
    expect(JSON.parse(stdout).stoppedBy).toBe('interrupted');
    expect(list()).toContain('p.json');
    return;
  }
});
