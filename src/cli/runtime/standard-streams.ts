import { fstatSync, readSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { printable } from '../../support/printable.js';
import { codeOf, fileError } from '../../node/file-error.js';
import { send } from './host.js';

export const STANDARD_INPUT = 'standard input';

const CHUNK_BYTES = 1 << 16;
const RETRY_MS = 2;
const sleeper = new Int32Array(new SharedArrayBuffer(4));

/** Results. */
export function print(lines: readonly string[]): void {
  write(1, printableLines(lines));
}

/** `printable` spells characters as JSON does, so the names still read back unchanged. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value, undefined, 2).split('\n'));
}

/** Errors, warnings and advice. */
export function tell(lines: readonly string[]): void {
  write(2, printableLines(lines));
}

export function warn(warnings: readonly string[]): void {
  tell(warnings.map((warning) => `warning: ${warning}`));
}

export function isTerminal(fd: 1 | 2): boolean {
  if (!fstatSync(fd).isCharacterDevice()) return false;
  // Loading node:tty takes milliseconds, which pipes and files need not pay.
  const { isatty } = createRequire(import.meta.url)('node:tty') as typeof import('node:tty');
  return isatty(fd);
}

export function write(fd: 1 | 2, text: string): void {
  if (isTerminal(fd)) {
    // The main thread's stream knows the terminal's encoding, and keeps order with the status line.
    send({ kind: 'text', fd, text: text.split('\n').map(printable).join('\n') });
    return;
  }
  const bytes = Buffer.from(text);
  try {
    for (let done = 0; done < bytes.length;) done += patiently(() => writeSync(fd, bytes, done));
  } catch (error) {
    // A reader that closed the pipe has all that it wants.
    const isClosed = codeOf(error) === 'EPIPE' || codeOf(error) === 'ECONNRESET';
    if (!isClosed && fd === 1) throw fileError(error, 'write', 'standard output');
  }
}

export function* standardInputChunks(): Generator<Uint8Array> {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  try {
    for (let count; (count = patiently(() => readSync(0, buffer))) > 0;) {
      yield Buffer.from(buffer.subarray(0, count));
    }
  } catch (error) {
    // This is how Windows reports the end of a pipe.
    if (codeOf(error) !== 'EOF') throw fileError(error, 'read', STANDARD_INPUT);
  }
}

function printableLines(lines: readonly string[]): string {
  return lines.map((line) => `${printable(line)}\n`).join('');
}

/** Another process may have left the descriptor non-blocking. */
function patiently(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(sleeper, 0, 0, RETRY_MS);
    }
  }
}
