import type { Stats } from 'node:fs';
import * as fs from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf, fileError } from './file-error.js';

export interface FileContent {
  readonly path: string;
  readonly chunks: Iterable<string> | AsyncIterable<string>;
  /** Asked once the chunks have ended. If so, the file is left as it was, and the others are written. */
  readonly isAbandoned?: () => boolean;
}

/** Where writing to a path ends up. */
interface Destination {
  /** With links followed, so that replacing the file keeps them. */
  readonly path: string;
  /** Present if it exists. */
  readonly stats?: Stats;
  /** A device, a pipe or an open descriptor, which is written to and never replaced. */
  readonly isSpecial: boolean;
}

const DESCRIPTOR = /^\/(dev\/std(out|err)|(dev|proc\/self)\/fd\/\d+)$/;

/** Each file is written beside its place, and none is moved there until all are whole. */
export async function writeFiles(
  files: readonly FileContent[],
  onTemporary?: (path: string) => void,
): Promise<void> {
  const moves: { file: string; from: string; to: string }[] = [];
  const specials: FileContent[] = [];
  try {
    for (const file of files) {
      await writing(file.path, async () => {
        const { path, stats, isSpecial } = await destinationOf(file.path);
        if (isSpecial) return void specials.push(file);
        const temporary = temporaryBeside(path);
        moves.push({ file: file.path, from: temporary, to: path });
        onTemporary?.(temporary);
        await writeNew(temporary, file.chunks, stats?.mode);
        if (file.isAbandoned?.()) await fs.rm(moves.pop()!.from);
      });
    }
    for (const file of specials) await writing(file.path, () => writeSpecial(file));
    for (const { file, from, to } of moves) await writing(file, () => fs.rename(from, to));
  } catch (error) {
    await Promise.allSettled(moves.map(({ from }) => fs.rm(from, { force: true })));
    throw error;
  }
}

/** Throws what `writeFiles` would, short of a full disk, and leaves nothing behind. */
export async function checkWritable(path: string): Promise<Destination> {
  return writing(path, async () => {
    const destination = await destinationOf(path);
    if (!destination.isSpecial) {
      const temporary = temporaryBeside(destination.path);
      await fs.writeFile(temporary, '', { flag: 'wx' });
      await fs.rm(temporary);
    }
    return destination;
  });
}

async function destinationOf(path: string): Promise<Destination> {
  const stats = await fs.stat(path).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
    return undefined;
  });
  if (stats?.isDirectory() || /[\\/]$/.test(path)) {
    throw Object.assign(new Error('A folder.'), { code: 'EISDIR' });
  }
  if (stats) {
    const isSpecial = !stats.isFile() || DESCRIPTOR.test(path);
    await fs.access(path, fs.constants.W_OK);
    return { path: isSpecial ? path : await fs.realpath(path), stats, isSpecial };
  }
  const folder = await fs.realpath(dirname(path));
  const link = await fs.readlink(path).catch(() => undefined);
  if (link !== undefined) return destinationOf(resolve(folder, link));
  return { path: join(folder, basename(path)), isSpecial: false };
}

function temporaryBeside(path: string): string {
  const unique = `${process.pid}-${Math.random().toString(36).slice(2)}`;
  return join(dirname(path), `.fmdp-plan-${unique}.tmp`);
}

async function writeNew(path: string, chunks: FileContent['chunks'], mode?: number): Promise<void> {
  const handle = await fs.open(path, 'wx', mode);
  try {
    await fs.writeFile(handle, chunks);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

async function writeSpecial({ path, chunks }: FileContent): Promise<void> {
  try {
    await fs.writeFile(path, chunks, { flag: 'a' });
  } catch (error) {
    if (codeOf(error) !== 'EPIPE') throw error;
  }
}

async function writing<T>(file: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw fileError(error, 'write', file);
  }
}
