import { FmdpError } from '../model/errors.js';

export interface DecodeOptions {
  readonly file?: string;
  /** What the file should hold, such as "a model". */
  readonly expected?: string;
  /** The class of error to throw. */
  readonly Fault?: typeof FmdpError;
}

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32';

/** The marks of UTF-32 come first, because one of them starts with a mark of UTF-16. */
const BYTE_ORDER_MARKS: readonly (readonly [Encoding, readonly number[]])[] = [
  ['utf-32', [0xff, 0xfe, 0, 0]],
  ['utf-32', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];
const SAMPLE_SIZE = 4096;

/**
 * The text of a file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or
 * Windows-1252. Line endings stay as they are.
 */
export function decodeText(bytes: Uint8Array, options: DecodeOptions = {}): string {
  const { file, expected = 'text', Fault = FmdpError } = options;
  const fault = (problem: string): FmdpError => new Fault(problem, { file });

  const declared = markedEncoding(bytes) ?? unmarkedUtf16(bytes);
  if (declared === 'utf-32') throw fault('The file is in UTF-32. Save it as UTF-8.');
  const text = declared
    ? decodeStrictly(bytes, declared)
    : (decodeStrictly(bytes, 'utf-8') ?? decodeWindows1252(bytes));
  if (text === undefined && declared && markedEncoding(bytes)) {
    throw fault(`The file starts as ${declared.toUpperCase()}, but is damaged or cut short.`);
  }
  if (text === undefined || isBinary(text)) {
    throw fault(`The file is binary, not text. Expected ${expected}.`);
  }
  if (!/\S/.test(text)) throw fault(`The file is empty. Expected ${expected}.`);
  return text;
}

function markedEncoding(bytes: Uint8Array): Encoding | undefined {
  return BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte))?.[0];
}

/** Punctuation and digits put a zero in every other byte, whatever script the names are in. */
function unmarkedUtf16(bytes: Uint8Array): Encoding | undefined {
  const sample = bytes.subarray(0, SAMPLE_SIZE);
  const zeros = [0, 0];
  sample.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  const [even, odd] = zeros;
  if (Math.abs(even - odd) <= sample.length / 8) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function decodeStrictly(bytes: Uint8Array, encoding: Encoding): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}

function decodeWindows1252(bytes: Uint8Array): string {
  // Without `stream`, some releases of Node decode Latin-1 instead and lose € and curly quotes.
  return new TextDecoder('windows-1252').decode(bytes, { stream: true });
}

/** A stray control code is for the parser to point at; a zero, or many, mean another kind of file. */
function isBinary(text: string): boolean {
  const sample = text.slice(0, SAMPLE_SIZE);
  const controls = sample.match(/[^\P{Cc}\t-\r]/gu)?.length ?? 0;
  return text.includes('\0') || controls > 2 + sample.length / 20;
}
