import { constants } from 'node:buffer';
import { open } from 'node:fs/promises';
import { type DecodeOptions, decodeText } from '../../formats/decode.js';
import { FmdpError } from '../../model/errors.js';
import { fileError } from './file-error.js';

/** Bytes that can be read once, from a file or a pipe. */
export interface Input {
  /** For messages. */
  readonly name: string;
  readonly chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

const CHUNK_BYTES = 1 << 20;

export function fileInput(path: string): Input {
  return { name: path, chunks: fileChunks(path) };
}

export async function readText(
  { name: file, chunks }: Input,
  { expected, Fault = FmdpError }: DecodeOptions,
): Promise<string> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > constants.MAX_STRING_LENGTH) {
      const limit = Math.round(constants.MAX_STRING_LENGTH / 2 ** 20);
      throw new Fault(`The file is larger than the limit of ${limit} MB.`, { file });
    }
    parts.push(chunk);
  }
  return decodeText(Buffer.concat(parts), { file, expected, Fault });
}

async function* fileChunks(path: string): AsyncGenerator<Uint8Array> {
  try {
    const handle = await open(path);
    try {
      const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
      for (let count; (count = (await handle.read(buffer, 0, CHUNK_BYTES)).bytesRead) > 0;) {
        yield Buffer.from(buffer.subarray(0, count));
      }
    } finally {
      await handle.close();
    }
  } catch (error) {
    throw fileError(error, 'read', path);
  }
}
