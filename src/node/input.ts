import { isUtf8 } from 'node:buffer';
import { open, stat } from 'node:fs/promises';
import { checkIsText, type DecodeOptions, decodeText, SAMPLE_BYTES } from '../formats/decode.js';
import { withoutFences } from '../formats/markdown-fence.js';
import { FmdpError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { fileError } from './file-error.js';

/** Bytes that can be read once, from a file or a pipe. */
export interface Input {
  /** For messages. */
  readonly name: string;
  readonly chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** In bytes, or 0 where only reading can tell. */
  readonly size?: () => Promise<number>;
  /** Unless the bytes show themselves to be UTF-8 or UTF-16. */
  readonly encoding?: string;
}

const CHUNK_BYTES = 1 << 20;
const SURELY_FITS_BYTES = 1 << 24;

export function fileInput(path: string, encoding?: string): Input {
  // Reading says why a file cannot be looked at.
  const size = async (): Promise<number> => (await stat(path).catch(() => undefined))?.size ?? 0;
  return { name: path, chunks: fileChunks(path), size, encoding };
}

export async function readText(input: Input, decoding: DecodeOptions): Promise<string> {
  const options = { ...decoding, file: input.name, encoding: input.encoding };
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of input.chunks) {
    parts.push(chunk);
    const completesSample = size < SAMPLE_BYTES && size + chunk.length >= SAMPLE_BYTES;
    if (completesSample) {
      checkIsText(Buffer.concat(parts, SAMPLE_BYTES), options);
      checkSize((await input.size?.()) ?? 0, options);
    }
    checkSize((size += chunk.length), options);
  }
  const bytes = Buffer.concat(parts.splice(0));
  await checkHeap(bytes, options);
  return withoutFences(decodeText(bytes, options));
}

/** A string that outgrows the heap ends the process, with no error to catch. */
async function checkHeap(bytes: Buffer, { file, Fault = FmdpError }: DecodeOptions): Promise<void> {
  if (bytes.length < SURELY_FITS_BYTES) return;
  const heap = (await import('node:v8')).getHeapStatistics().heap_size_limit;
  if (2 * bytes.length < heap || !isUtf8(bytes)) return;
  let [characters, width] = [0, 1];
  for (let at = 0; at < bytes.length; at++) {
    if ((bytes[at] & 0xc0) !== 0x80) characters++;
    // One character past Latin-1 makes all take two bytes.
    if (bytes[at] > 0xc3) width = 2;
  }
  if (characters * width < heap) return;
  throw new Fault(
    `The text takes ${Math.ceil((characters * width) / 2 ** 20)} MB, more than Node's heap ` +
      'holds. Raise that limit with NODE_OPTIONS=--max-old-space-size=MB.',
    { file },
  );
}

function checkSize(bytes: number, { file, Fault = FmdpError }: DecodeOptions): void {
  if (bytes <= LIMITS.fileBytes) return;
  const limit = Math.round(LIMITS.fileBytes / 2 ** 20);
  throw new Fault(`The file is larger than the limit of ${limit} MB.`, { file });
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
