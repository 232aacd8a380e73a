import { expect, test } from 'vitest';
import { readDot } from '../../support/graphviz.js';
import { LAMP, workshop } from '../command.js';

test('with no flag it prints a summary and the tree', () => {
  const { status, stdout, stderr } = workshop().run('lamp.json');
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toContain('2 variables, 2 actions, 4 states (2 reachable)');
  expect(stdout).toMatch(/^Engine +(diagram|tree|table)\. \w/m);
  expect(stdout).toMatch(/^Error bound +\d/m);
  expect(Number(/^Value +(.*)/m.exec(stdout)![1])).toBeCloseTo(0.75, 4);
  expect(stdout).toMatch(/^Action +press$/m);
  expect(stdout).toContain('├─ lit = false → press\n└─ lit = true → wait\n');
});

test.each(['auto', 'diagram', 'tree', 'table'])('--json on the %s engine', (engine) => {
  const result = workshop().json(
    `plan lamp.json --engine ${engine} --epsilon 1e-9 --states states.json`,
  );
  expect(result).toMatchObject({
    engine: engine === 'auto' ? expect.any(String) : engine,
    converged: true,
    iterations: expect.any(Number),
    seconds: expect.any(Number),
    plannedStates: 2,
    initial: { value: expect.closeTo(0.75, 8), actions: ['press'] },
    queries: [
      { state: { lit: 'true', fuse: 'good' }, value: expect.closeTo(2, 8), actions: ['wait'] },
      { state: { lit: false, fuse: 'good' }, value: expect.closeTo(0.75, 8), actions: ['press'] },
    ],
  });
  expect(result.errorBound).toBeLessThanOrEqual(1e-9);
  expect(Object.keys(result).filter((key) => /policy|stepsSolved/.test(key))).toEqual([]);
});

test("flags replace the model's settings", () => {
  expect(workshop().json('lamp.json --discount 1 --horizon 4 --all-states')).toMatchObject({
    stepsSolved: 4,
    plannedStates: 4,
    initial: { value: expect.closeTo(2.75, 8) },
  });
});

test('reads UTF-16 from standard input', () => {
  const { initial } = workshop().json('-', Buffer.from(`\ufeff${LAMP}`, 'utf16le'));
  expect(initial.value).toBeCloseTo(0.75, 4);
});

test('a limit gives status 2, advice, and every output, marked', () => {
  const { run, read } = workshop();
  const { status, stdout, stderr } = run(
    'lamp.json --horizon 9 --max-iterations 2 --json -o p --dot d --svg s --value-dot vd --value-svg vs',
  );
  expect(status).toBe(2);
  expect(JSON.parse(stdout)).toMatchObject({
    converged: false,
    stoppedBy: 'max-iterations',
    stepsSolved: 2,
  });
  expect(stderr).toMatch(/2 of 9 steps solved[^]*--max-iterations/);
  for (const picture of ['d', 's', 'vd', 'vs']) expect(read(picture)).toContain('Not converged');
  expect(readDot(read('d')).follow({ lit: false, fuse: 'good' })).toBe('press');
  expect(readDot(read('vd')).follow({ lit: true, fuse: 'good' })).toBe('1.5');
  expect(run('query p --states states.json').stderr).toContain('not converged');
});

test.each([
  ['{ "lit": true,\n "fues": "good" }', /s.json:4:2: .*Did you mean "fuse"/],
  ['{ "lit": true,\n "fuse": "god" }', /s.json:4:10: .*Did you mean "good"/],
  ['{ "lit": true }', /s.json:3:1: .*no value for fuse/],
  ['{ "lit": true, "lit": false }', /s.json:3:16: .*repeated/],
  ['{ "lit": null }', /s.json:3:10: .*not null/],
  ['7', /s.json:3:1: A state must be an object/],
])('a mistake in --states is found before planning: %s', (state, message) => {
  const { refusal } = workshop({ 's.json': `[\n{ "lit": true, "fuse": "good" },\n${state}]` });
  expect(refusal('lamp.json --discount 1 --states s.json')).toMatch(message);
});

test('a state that was not planned names its line and --all-states', () => {
  const { refusal } = workshop({ 's.json': '[\n{ "lit": true, "fuse": "blown" }]' });
  expect(refusal('lamp.json --states s.json -o p.json')).toMatch(/s.json:2:1: .*--all-states/);
});
