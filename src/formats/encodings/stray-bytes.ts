// Finds UTF-8 among bytes that are not all valid as UTF-8.
import { decodeLoosely, WESTERN } from './decoders.js';

/** Western text that is valid UTF-8 by chance: a word's last letter and punctuation, as in „groß“. */
const BY_CHANCE = /^[^ÂÃÐÑâ][‘’“”«»…–—®™°²³·¼½¾\u00a0]+(?![A-Za-z\x80-\uffff])/;

interface ByteCensus {
  /** Characters of several bytes that are hardly anything but UTF-8. */
  readonly characters: number;
  /** Bytes that are no part of a character of UTF-8. */
  readonly strays: number;
  readonly firstStray: number;
}

/** @param western The bytes as Windows-1252, with spaces for those that do not count. */
export function takeCensus(bytes: Uint8Array, western: string): ByteCensus {
  const census = { characters: 0, strays: 0, firstStray: -1 };
  forEachRun(bytes, western, (at, length) => {
    if (length > 1) census.characters += Number(!BY_CHANCE.test(western.slice(at, at + 5)));
    else if (census.strays++ === 0) census.firstStray = at;
  });
  return census;
}

/** Reads as UTF-8 what is valid, and each other byte as Windows-1252. */
export function decodeMixed(bytes: Uint8Array): string {
  const western = decodeLoosely(bytes, WESTERN);
  const decoder = new TextDecoder();
  const pieces: string[] = [];
  let done = 0;
  forEachRun(bytes, western, (at, length) => {
    if (length > 1) return;
    pieces.push(decoder.decode(bytes.subarray(done, at)) + western[at]);
    done = at + 1;
  });
  return pieces.join('') + decoder.decode(bytes.subarray(done));
}

/** Whether the bytes end inside the character that starts here. */
export function endsInCharacter(bytes: Uint8Array, at: number): boolean {
  return at + lengthOf(bytes[at]) > bytes.length && bytes.subarray(at + 1).every(isContinuation);
}

/** Visits what is not ASCII: a character of UTF-8, or a stray byte with the length 1. */
function forEachRun(
  bytes: Uint8Array,
  western: string,
  visit: (at: number, length: number) => void,
): void {
  const high = /[\x80-\uffff]/g;
  while (high.test(western)) {
    const at = high.lastIndex - 1;
    const length = isCharacterAt(bytes, at) ? lengthOf(bytes[at]) : 1;
    visit(at, length);
    high.lastIndex = at + length;
  }
}

function isCharacterAt(bytes: Uint8Array, at: number): boolean {
  const [lead, second] = [bytes[at], bytes[at + 1]];
  for (let next = 1; next < lengthOf(lead); next++) {
    if (!isContinuation(bytes[at + next])) return false;
  }
  // Overlong forms, surrogates, and what lies past U+10FFFF.
  if (lead === 0xe0 || lead === 0xed) return second >= 0xa0 === (lead === 0xe0);
  if (lead === 0xf0 || lead === 0xf4) return second >= 0x90 === (lead === 0xf0);
  return true;
}

function lengthOf(lead: number): number {
  if (lead < 0xc2 || lead > 0xf4) return 1;
  return lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}
