import { OptionError } from '../model/errors.js';
import { fileInput, type Input } from './files/input.js';
import { STANDARD_INPUT, standardInputChunks } from './standard-streams.js';

export function isStandardInput(path: string | undefined): boolean {
  return path === '-' || path === '/dev/stdin';
}

export function inputAt(path: string): Input {
  if (!isStandardInput(path)) return fileInput(path);
  return { name: STANDARD_INPUT, chunks: standardInputChunks() };
}

export function checkInputs(paths: readonly (string | undefined)[]): void {
  if (paths.filter(isStandardInput).length > 1) {
    throw new OptionError('Only one file can come from standard input. Name the other.');
  }
}
