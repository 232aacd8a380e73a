import { Option } from 'commander';
import { encodingNamed } from '../formats/encodings/decoders.js';
import { OptionError } from '../support/errors.js';
import { fileInput, type Input } from '../node/input.js';
import { STANDARD_INPUT, standardInputChunks } from './runtime/standard-streams.js';

/** That of `--encoding`, which holds for every file that the command reads. */
let encoding: string | undefined;

export function encodingOption(): Option {
  const description = 'of files that are not UTF-8, UTF-16 or Windows-1252, such as gbk';
  return new Option('--encoding <name>', description)
    .helpGroup('Input:')
    .argParser((name) => (encoding = encodingNamed(name)));
}

export function isStandardInput(path: string | undefined): boolean {
  return path === '-' || path === '/dev/stdin';
}

export function inputAt(path: string): Input {
  if (!isStandardInput(path)) return fileInput(path, encoding);
  return { name: STANDARD_INPUT, chunks: standardInputChunks(), encoding };
}

export function checkInputs(paths: readonly (string | undefined)[]): void {
  if (paths.filter(isStandardInput).length > 1) {
    throw new OptionError('Only one file can come from standard input. Name the other.');
  }
}
