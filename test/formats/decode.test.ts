import { expect, test } from 'vitest';
import { decodeText } from '../../src/formats/decode.js';
import { ModelError } from '../../src/model/errors.js';

const TEXT = '{ "prix": ["5 €", "é", "温度", "𝑥"] }\r\n';
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16 LE', utf16(TEXT)],
  ['UTF-16 LE with a mark', utf16(`\ufeff${TEXT}`)],
  ['UTF-16 BE', utf16(TEXT).swap16()],
  ['UTF-16 BE with a mark', utf16(`\ufeff${TEXT}`).swap16()],
])('reads %s', (_, bytes) => {
  expect(decodeText(bytes)).toBe(TEXT);
});

test('falls back to Windows-1252, not Latin-1', () => {
  expect(decodeText(Uint8Array.of(0x93, 0x35, 0x80, 0xe9, 0x94))).toBe('“5€é”');
});

test.each([
  ['empty', []],
  ['empty', [0xef, 0xbb, 0xbf, 0x20, 0x0a]],
  ['binary', [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, 0, 0, 0, 0x0d]],
  ['binary', [0x1f, 0x8b, 8, 8, 1, 2, 3, 0xff]],
  ['binary', [0, 0, 0, 0, 0, 0]],
  ['cut short', [0xff, 0xfe, 0x7b, 0, 0x7d]],
  ['UTF-32', [0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]],
])('names a file that is %s', (kind, bytes) => {
  const decode = () => decodeText(Uint8Array.from(bytes), { file: 'm.json', Fault: ModelError });
  expect(decode).toThrow(ModelError);
  expect(decode).toThrow(new RegExp(`^m.json: .*${kind}`));
});
