import { fstatSync, type Stats, statSync } from 'node:fs';
import { checkWritable, type FileContent, writeFiles } from '../../node/write-files.js';
import { OptionError } from '../../support/errors.js';
import { checkInputs, isStandardInput } from '../inputs.js';
import { send } from '../runtime/host.js';
import { write } from '../runtime/standard-streams.js';

type Paths = readonly (string | undefined)[];
type PathsByFlag = Readonly<Record<string, string | undefined>>;

const STREAM_NAMES = new Map<string, 1 | 2>([
  ['-', 1],
  ['/dev/stdout', 1],
  ['/dev/fd/1', 1],
  ['/dev/stderr', 2],
  ['/dev/fd/2', 2],
]);

/** Checks a command's inputs, and then its outputs, among which `json` counts standard output. */
export function checkFiles(inputs: Paths, outputs: PathsByFlag, json?: boolean): Promise<void> {
  checkInputs(inputs);
  return checkOutputs({ ...outputs, '--json': json ? '-' : undefined }, inputs);
}

/**
 * Refuses, before the long work, an output that cannot be written or that would overwrite another
 * file of the same command.
 */
export async function checkOutputs(outputs: PathsByFlag, inputs: Paths): Promise<void> {
  const read = new Set(inputs.map(identifyInput));
  const flagsByPlace = new Map<string, string>();
  for (const [flag, file] of Object.entries(outputs)) {
    const place = file === undefined ? undefined : await identifyOutput(file);
    if (place === undefined) continue;
    if (read.has(place)) {
      throw new OptionError(`${flag} would overwrite an input. Choose another name.`, { file });
    }
    if (flagsByPlace.has(place)) {
      const both = `${flagsByPlace.get(place)} and ${flag}`;
      const where = isStandardOutput(file) ? 'standard output' : file;
      throw new OptionError(`${both} would both write to ${where}. Give each a file of its own.`);
    }
    flagsByPlace.set(place, flag);
  }
}

export function isStandardOutput(path: string | undefined): boolean {
  return path !== undefined && STREAM_NAMES.get(path) === 1;
}

/** The files go first: they can still be taken back if one of them fails. */
export async function writeOutputs(outputs: readonly FileContent[]): Promise<void> {
  const files = outputs.filter(({ path }) => !STREAM_NAMES.has(path));
  await writeFiles(files, (path) => send({ kind: 'temporary', path }));
  for (const { path, chunks } of outputs) {
    const fd = STREAM_NAMES.get(path);
    if (fd) for await (const chunk of chunks) write(fd, chunk);
  }
}

/** The same text for all the names of one file; none for a device, which anything may share. */
async function identifyOutput(path: string): Promise<string | undefined> {
  const fd = STREAM_NAMES.get(path);
  if (fd) return identify(fstatSync(fd)) ?? `descriptor ${fd}`;
  const destination = await checkWritable(path);
  return destination.stats ? identify(destination.stats) : `new ${destination.path}`;
}

function identifyInput(path: string | undefined): string | undefined {
  if (path === undefined) return undefined;
  try {
    return identify(isStandardInput(path) ? fstatSync(0) : statSync(path));
  } catch {
    // Reading it will say what is wrong.
    return undefined;
  }
}

function identify(stats: Stats): string | undefined {
  return stats.isFile() ? `file ${stats.dev} ${stats.ino}` : undefined;
}
