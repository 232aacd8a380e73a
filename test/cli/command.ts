import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { scratch } from '../support/scratch.js';

export const BIN = resolve('bin/fmdp-plan.js');

/**
 * Lit is worth 1 / (1 − 0.5) = 2. From dark, pressing costs 0.25 and is worth 0.75; with one step
 * left it does not pay. The fuse never blows, so half of the states cannot be reached.
 */
export const LAMP = `{
  "name": "Lamp",
  "variables": { "lit": "boolean", "fuse": ["good", "blown"] },
  "actions": { "wait": {}, "press": { "effects": { "lit": true }, "cost": 0.25 } },
  "reward": "lit",
  "initial": { "lit": false, "fuse": "good" },
  "discount": 0.5
}`;
export const LAMP_STATES =
  '[{ "lit": "true", "fuse": "good" },\n { "fuse": "good", "lit": false }]';

/** A folder with the lamp and these files, to run the command in. */
export function workshop(files: Parameters<typeof scratch>[0] = {}) {
  const place = scratch({ 'lamp.json': LAMP, 'states.json': LAMP_STATES, ...files });
  const argsOf = (line: string) => [BIN, ...line.split(' ').filter(Boolean)];
  const run = (line: string, input?: string | Uint8Array) =>
    spawnSync(process.execPath, argsOf(line), { cwd: place.folder, input, encoding: 'utf8' });

  return {
    ...place,
    run,
    json(line: string, input?: string | Uint8Array) {
      const { status, stdout, stderr } = run(`${line} --json`, input);
      expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
      return JSON.parse(stdout);
    },
    /** Holds the command to the rules for bad input, and returns its message. */
    refusal(line: string, input?: string | Uint8Array) {
      const before = place.list();
      const { status, stdout, stderr } = run(line, input);
      expect({ status, stdout, files: place.list() }).toEqual({
        status: 1,
        stdout: '',
        files: before,
      });
      expect(stderr.match(/^error: /gm)).toHaveLength(1);
      expect(stderr).not.toMatch(/^\s+at |itself failed/m);
      return stderr;
    },
    start(line: string, nodeFlags: string[] = []) {
      const child = spawn(process.execPath, [...nodeFlags, ...argsOf(line)], { cwd: place.folder });
      onTestFinished(() => void child.kill('SIGKILL'));
      const output = { stdout: '', stderr: '' };
      child.stdout.on('data', (bytes) => (output.stdout += bytes));
      child.stderr.on('data', (bytes) => (output.stderr += bytes));
      const ended = once(child, 'close').then(([status, signal]) => ({
        status,
        signal,
        ...output,
      }));
      return { child, ended };
    },
  };
}
