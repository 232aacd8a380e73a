import { expect, test } from 'vitest';
import { workshop } from '../command.js';

test('writes the format of the extension, and keeps the meaning', () => {
  const { run, json, read } = workshop();
  run('convert lamp.json -o lamp.DAT');
  run('convert lamp.DAT -o back.json');
  expect(read('lamp.DAT')).toContain('(variables');
  expect(JSON.parse(read('back.json')).discount).toBe(0.5);
  expect(json('back.json').initial.value).toBeCloseTo(0.75, 4);
  expect(run('convert lamp.json -o - --to spudd').stdout).toBe(read('lamp.DAT'));
});

test.each([
  ['convert lamp.json', '--output'],
  ['convert lamp.json -o lamp.txt', '.spudd'],
  ['convert lamp.json -o lamp.json', 'overwrite'],
])('refuses "%s"', (line, message) => {
  expect(workshop().refusal(line)).toContain(message);
});
