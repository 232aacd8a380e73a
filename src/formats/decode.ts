import { FmdpError } from '../support/errors.js';
import { quote } from './checks.js';
import { adviceOnBinary, findZero, isBinary } from './encodings/binary.js';
import { decodeLoosely, decodeStrictly, encodingNamed, WESTERN } from './encodings/decoders.js';
import { findForeignWord, readingsOf } from './encodings/foreign-words.js';
import { decodeMixed, endsInCharacter, takeCensus } from './encodings/stray-bytes.js';

export interface DecodeOptions {
  readonly file?: string;
  /** What the file should hold, such as "a model". */
  readonly expected?: string;
  /** The class of error to throw. */
  readonly Fault?: typeof FmdpError;
  /** Of a file that does not show itself to be UTF-8 or UTF-16. */
  readonly encoding?: string;
  /** Whether `//` and `/*` start comments, in which any bytes may stand. By default they do. */
  readonly hasComments?: (text: string) => boolean;
}

/** The marks of UTF-32 come first, because one of them starts with a mark of UTF-16. */
const BYTE_ORDER_MARKS: readonly (readonly [encoding: string, mark: readonly number[]])[] = [
  ['utf-32', [0xff, 0xfe, 0, 0]],
  ['utf-32', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];
/** So many bytes tell text from other files. */
export const SAMPLE_BYTES = 4096;
const STRING_OR_COMMENT = /"[^"\\\r\n]*(?:\\.[^"\\\r\n]*){0,999}"?|\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
const DOUBLE_BYTE = /^(gb|big5|shift_jis|euc-)/;
const DOS_END_OF_FILE = '\x1a';

/**
 * The text of a file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or
 * Windows-1252. What seems to be in another encoding is refused until that is named. Line endings
 * stay as they are.
 */
export function decodeText(bytes: Uint8Array, options: DecodeOptions = {}): string {
  checkIsText(bytes, options);
  const decoded = decode(bytes, options);
  const text = decoded.endsWith(DOS_END_OF_FILE) ? decoded.slice(0, -1) : decoded;
  if (!/\S/.test(text)) throw notText('The file is empty.', options);
  const zero = findZero(text);
  if (zero < 0) return text;
  const reason = /[^\0]/.test(text.slice(zero))
    ? 'The file has a binary zero here, which text never has. It may be damaged: use another copy.'
    : 'The file is cut short: from here on it holds only zeros, as after a crash.';
  throw faultAt(reason, text.slice(0, zero + 200), zero, options);
}

/** Refuses another kind of file by its first `SAMPLE_BYTES`, so that the rest need not be read. */
export function checkIsText(bytes: Uint8Array, options: DecodeOptions): void {
  const { file, Fault = FmdpError } = options;
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const encoding = unicodeOf(sample, options);
  if (encoding === 'utf-32') throw new Fault('The file is in UTF-32. Save it as UTF-8.', { file });
  const advice = adviceOnBinary(String.fromCharCode(...sample.subarray(0, 8)));
  const text = decodeLoosely(sample, encoding ?? WESTERN);
  if (advice === undefined && !isBinary(text.replace(/(?<=[^\0]{16})\0+$/, ''))) return;
  throw notText(`The file is binary, not text.${advice ? ` ${advice}` : ''}`, options);
}

function decode(bytes: Uint8Array, options: DecodeOptions): string {
  const named = options.encoding === undefined ? undefined : encodingNamed(options.encoding);
  const shown = unicodeOf(bytes, options);
  if (shown?.startsWith('utf-16')) return decodeAs(bytes, shown, options);
  const utf8 = decodeStrictly(bytes, 'utf-8');
  if (utf8 !== undefined) {
    // A few Chinese or Japanese words can be valid UTF-8 by chance, but then of another script.
    const isChance = !shown && named && DOUBLE_BYTE.test(named) && !/[\u0800-\uffff]/.test(utf8);
    return (isChance && decodeStrictly(bytes, named)) || utf8;
  }
  const body = shown ? bytes.subarray(3) : bytes;
  if (named && !named.startsWith('utf-')) return decodeAs(body, named, options);
  return decodeUnnamed(body, { isMarked: shown !== undefined, mayMix: named === 'utf-8' }, options);
}

function decodeAs(bytes: Uint8Array, encoding: string, options: DecodeOptions): string {
  const strict = decodeStrictly(bytes, encoding);
  if (strict !== undefined) return strict;
  const text = decodeLoosely(bytes, encoding);
  const offset = withoutComments(text, options).indexOf('\ufffd');
  if (offset < 0) return text;
  if (offset === text.length - 1) throw cutShort(text, options);
  const reason = encoding.startsWith('utf-16')
    ? 'The file starts as UTF-16, but is damaged here. Save it again, as UTF-8.'
    : `This is not valid in ${encoding}. Give --encoding another name, or save the file as UTF-8.`;
  throw faultAt(reason, text, offset, options);
}

/** For bytes that are not valid UTF-8, and for which no code page is named. */
function decodeUnnamed(
  bytes: Uint8Array,
  { isMarked, mayMix }: { isMarked: boolean; mayMix: boolean },
  options: DecodeOptions,
): string {
  const western = decodeLoosely(bytes, WESTERN);
  const code = withoutComments(western, options);
  const { characters, strays, firstStray } = takeCensus(bytes, code);
  const isUtf8 = isMarked || characters > 0;
  if (isUtf8 && strays === 0) return decodeMixed(bytes);
  if (isUtf8 && endsInCharacter(bytes, firstStray)) {
    throw cutShort(decodeMixed(bytes.subarray(0, firstStray)) + '\ufffd', options);
  }

  const mixed = isUtf8 ? decodeMixed(bytes) : western;
  // Other code pages are valid UTF-8 here and there, but far from throughout.
  const foreign = characters >= 2 * strays && isUtf8 ? undefined : findForeignWord(code);
  if (foreign !== undefined && (!isUtf8 || !hasWesternStrays(mixed, options))) {
    throw faultAt(unknownCodePage(bytes, foreign), western, foreign, options);
  }
  if (!isUtf8 || mayMix) return mixed;
  const byte = `0x${bytes[firstStray].toString(16).toUpperCase()}`;
  throw faultAt(
    `The file seems to be UTF-8, but the byte ${byte} here is not: it may be pasted from another ` +
      `file. Type it again, or give --encoding utf-8 to read it as "${western[firstStray]}". If ` +
      'the whole file is in a code page, give --encoding its name.',
    mixed,
    decodeMixed(bytes.subarray(0, firstStray)).length,
    options,
  );
}

/** Whether a mixed reading gives Western words, as when two files were joined. */
function hasWesternStrays(mixed: string, options: DecodeOptions): boolean {
  const code = withoutComments(mixed, options);
  const hasOtherScript = /[\u0180-\u1fff\u2200-\uffff]/.test(code);
  return (
    !hasOtherScript && /[a-z][à-ÿ]|[à-ÿ][a-z]/i.test(code) && findForeignWord(code) === undefined
  );
}

function unknownCodePage(bytes: Uint8Array, offset: number): string {
  const offers = readingsOf(bytes, offset).map(([name, word]) => `${name} for ${quote(word)}`);
  return (
    'The file is not in UTF-8, and this does not look like Windows-1252. Save it as UTF-8, or ' +
    `name its encoding with --encoding: ${offers.join(', ') || 'windows-1251 or gbk, say'}; ` +
    `${WESTERN} if it is right as shown.`
  );
}

/** The form of Unicode that a mark, the zeros of UTF-16 or the user gives. */
function unicodeOf(bytes: Uint8Array, { encoding }: DecodeOptions): string | undefined {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte));
  if (marked) return marked[0];
  // Punctuation and digits put a zero in every other byte, whatever script the names are in.
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = [0, 0];
  sample.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  const [even, odd] = zeros;
  const isNamed = encoding !== undefined && encodingNamed(encoding).startsWith('utf-16');
  if (Math.abs(even - odd) <= (isNamed ? 0 : sample.length / 8)) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** Keeps every offset. */
function withoutComments(text: string, { hasComments }: DecodeOptions): string {
  if (hasComments?.(text) === false) return text;
  return text.replace(STRING_OR_COMMENT, (it) => (it[0] === '"' ? it : ' '.repeat(it.length)));
}

function notText(problem: string, options: DecodeOptions): FmdpError {
  const { file, expected = 'text', Fault = FmdpError } = options;
  return new Fault(`${problem} Expected ${expected}.`, { file });
}

function cutShort(text: string, options: DecodeOptions): FmdpError {
  const reason = 'The file is cut short: it ends in the middle of a character.';
  return faultAt(reason, text, text.length - 1, options);
}

function faultAt(reason: string, text: string, offset: number, options: DecodeOptions): FmdpError {
  const { file, Fault = FmdpError } = options;
  return new Fault(reason, { source: { file, text }, offset });
}
