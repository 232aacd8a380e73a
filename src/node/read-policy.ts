import { hasPolicyMark } from '../formats/policy/layout.js';
import { hasWrittenLayout, readPolicyLines } from '../formats/policy/line-reader.js';
import { parsePolicy } from '../formats/policy/parse-policy.js';
import { PolicyError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import type { Policy } from '../policy/policy.js';
import { type Input, readText } from './input.js';

/** Below this a file is read whole, which finds the line of a mistake and forgives any layout. */
const LARGE_BYTES = 64 * 2 ** 20;
const NEWLINE = 0x0a;

export function readPolicy(input: Input, largeBytes: number = LARGE_BYTES): Promise<Policy> {
  return readPolicyOr(input, (text) => parsePolicy(text, { file: input.name }), { largeBytes });
}

/** @param readOther For a text that does not claim to be a saved policy. */
export async function readPolicyOr<T>(
  input: Input,
  readOther: (text: string) => T,
  { expected = 'a saved policy', largeBytes = LARGE_BYTES } = {},
): Promise<Policy | T> {
  const rest = chained([], input.chunks);
  const start: Uint8Array[] = [];
  let size = 0;
  while (size <= largeBytes) {
    const next = await rest.next();
    if (next.done) break;
    start.push(next.value);
    size += next.value.length;
  }
  const file = input.name;
  const chunks = chained(start, rest);
  if (size > largeBytes && hasWrittenLayout(Buffer.concat(start, 100).toString())) {
    return readPolicyLines(linesOf(chunks), file);
  }
  const options = { expected, Fault: PolicyError };
  const text = await readText({ ...input, chunks }, options);
  return hasPolicyMark(text) ? parsePolicy(text, { file }) : readOther(text);
}

async function* chained(start: Uint8Array[], rest: Input['chunks']): AsyncGenerator<Uint8Array> {
  try {
    while (start.length > 0) yield start.shift()!;
    yield* rest;
  } finally {
    // Closes the file even if reading stopped within the start.
    await (rest as Partial<AsyncGenerator>).return?.(undefined);
  }
}

async function* linesOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let pieces: Uint8Array[] = [];
  let size = 0;
  for await (let chunk of chunks) {
    for (;;) {
      const end = chunk.indexOf(NEWLINE);
      const piece = end < 0 ? chunk : chunk.subarray(0, end);
      pieces.push(piece);
      size += piece.length;
      if (size > LIMITS.fileBytes) throw new RangeError('A line is too long.');
      if (end < 0) break;
      yield Buffer.concat(pieces).toString();
      [pieces, size, chunk] = [[], 0, chunk.subarray(end + 1)];
    }
  }
  yield Buffer.concat(pieces).toString();
}
