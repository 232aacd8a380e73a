import { OptionError } from '../../support/errors.js';

export const WESTERN = 'windows-1252';

/** Names from Windows, Python and iconv that `TextDecoder` lacks. */
const ALIASES = new Map([
  ['ansi', WESTERN],
  ['latin-1', WESTERN],
  ['cp932', 'shift_jis'],
  ['cp936', 'gbk'],
  ['cp949', 'euc-kr'],
  ['cp950', 'big5'],
  ['macroman', 'macintosh'],
  ['mac-roman', 'macintosh'],
  ['utf-8-sig', 'utf-8'],
  ['utf16', 'utf-16le'],
]);

/** The standard name of an encoding. Throws an `OptionError`. */
export function encodingNamed(name: string): string {
  const label = String(name).trim().toLowerCase();
  for (const spelling of [label, label.replaceAll('_', '-')]) {
    try {
      return new TextDecoder(ALIASES.get(spelling) ?? spelling).encoding;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  throw new OptionError(
    `Unknown encoding "${name}". Expected a name such as utf-8, windows-1252, windows-1250, ` +
      'windows-1251, gbk, big5, shift_jis or euc-kr.',
  );
}

/** Undefined if the bytes are not valid in this encoding. */
export function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  if (encoding === WESTERN) return decodeLoosely(bytes, encoding);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}

/** Puts U+FFFD for what is not valid. In Windows-1252, each byte gives one character. */
export function decodeLoosely(bytes: Uint8Array, encoding: string): string {
  // Without `stream`, some releases of Node decode Latin-1 instead and lose € and curly quotes.
  return new TextDecoder(encoding).decode(bytes, { stream: encoding === WESTERN });
}
