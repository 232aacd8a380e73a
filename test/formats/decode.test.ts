import { expect, test } from 'vitest';
import { decodeText } from '../../src/formats/decode.js';
import { ModelError } from '../../src/support/errors.js';
import { fuzz } from '../support/fuzz.js';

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
  ['workbook', [0x50, 0x4b, 3, 4, 20, 0]],
  ['compressed', [0x1f, 0x8b, 8, 0]],
  ['cut short', [0xff, 0xfe, 0x7b, 0, 0x7d]],
  ['UTF-32', [0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]],
])('names a file that is %s', (kind, bytes) => {
  const decode = () => decodeText(Uint8Array.from(bytes), { file: 'm.json', Fault: ModelError });
  expect(decode).toThrow(ModelError);
  expect(decode).toThrow(new RegExp(`^m.json:.*${kind}`));
});

/** Text in UTF-8, and raw bytes. */
const join = (...parts: (string | Uint8Array | number)[]) =>
  Buffer.concat(parts.map((part) => Buffer.from(typeof part === 'number' ? [part] : part)));
const latin1 = (text: string) => Buffer.from(text, 'latin1');

test.each([
  ['gbk', '温度', 'cec2b6c8'],
  ['gbk', '高', 'b8df'],
  ['big5', '溫度', 'b7c5abd7'],
  ['shift_jis', 'ポンプ', '837c83938376'],
  ['shift_jis', '表示', '955c8ea6'],
  ['euc-kr', '온도', 'bfc2b5b5'],
  ['windows-1251', 'да', 'e4e0'],
  ['windows-1251', 'цена', 'f6e5ede0'],
  ['windows-1250', 'zły', '7ab379'],
])('asks for the name of %s, and then reads %s', (encoding, word, hex) => {
  const bytes = join('{\n "', Buffer.from(hex, 'hex'), '": 1 }');
  expect(() => decodeText(bytes, { file: 'm' })).toThrow(
    new RegExp(`^m:2:3: .*--encoding: .*${encoding} for "${word}"`),
  );
  expect(decodeText(bytes, { encoding })).toBe(`{\n "${word}": 1 }`);
});

test.each([
  ...['à', 'élevé', 'Größe', 'ação', 'öö', '¿año?', 'l\x92été', '«\xa0été\xa0»', 'c\x9cur'],
  ...['m³h', '20 °C ±½', '\x80\x80\x80', '\x84groß\x93 süß', 'Ø\xa020 blå', 'þú góður maður'],
])('reads %j as Windows-1252 with no flag', (word) => {
  const bytes = latin1(`["${word}"]`);
  expect(decodeText(bytes)).toBe(new TextDecoder('windows-1252').decode(bytes, { stream: true }));
});

test.each([
  ['', 'é'],
  ['', '温度'],
  ['\ufeff', 'e'],
])('points at a stray byte in UTF-8 that has %j and %j', (mark, name) => {
  const bytes = join(`${mark}["${name}",\n "${name} caf`, 0xe9, '"]');
  expect(() => decodeText(bytes, { file: 'm' })).toThrow(
    new RegExp(`^m:2:${name.length + 7}: .*0xE9.*--encoding utf-8`),
  );
  expect(decodeText(bytes, { encoding: 'utf8' })).toBe(`["${name}",\n "${name} café"]`);
});

test.each(['plain', 'é', '温度'])('lets any bytes stand in a comment, beside %s', (name) => {
  const bytes = join('// 351', 0x96, '63 "\n/* ', Buffer.from('cec2b6c8', 'hex'), ` */ "${name}"`);
  expect(decodeText(bytes)).toContain(`*/ "${name}"`);
});

test('takes no comment from a string, or from a log', () => {
  const word = Buffer.from('f6e5ede0', 'hex');
  expect(() => decodeText(join('"http://', word, '"'))).toThrow('--encoding');
  expect(() => decodeText(join('http://', word), { hasComments: () => false })).toThrow('цена');
});

test('keeps Unicode whatever encoding is named, unless it is Unicode by chance', () => {
  expect(decodeText(Buffer.from(TEXT), { encoding: 'cp1251' })).toBe(TEXT);
  expect(decodeText(Buffer.from(TEXT), { encoding: 'gbk' })).toBe(TEXT);
  expect(decodeText(utf16(TEXT), { encoding: 'gbk' })).toBe(TEXT);
  expect(decodeText(Buffer.from('d7b4ccac', 'hex'), { encoding: 'CP936' })).toBe('状态');
});

test('drops the end-of-file mark of DOS', () => {
  expect(decodeText(join('a,b\r\n', 0x1a))).toBe('a,b\r\n');
});

test.each([
  [/^m:2:2: .*cut short/, join('温度\n温', Buffer.from('度').subarray(0, 2)), undefined],
  [/^m:2:2: .*cut short/, utf16('\ufeffa\nbc').subarray(0, -1), undefined],
  [/^m:2:1: .*UTF-16, but is damaged/, utf16('\ufeffa\n\ud800b'), undefined],
  [/^m:2:4: .*cut short.*zeros/, join('action,reward,state\ngo,', Buffer.alloc(9000)), undefined],
  [/^m:2:2: .*binary zero/, join('a,b\n1', 0, ',2'), undefined],
  [/^m:2:1: .*not valid in shift_jis/, join('a\n', 0x81, ' b'), 'sjis'],
  [/^Unknown encoding "klingon"/, join('a'), 'klingon'],
])('refuses with %s', (message, bytes, encoding) => {
  expect(() => decodeText(bytes, { file: 'm', encoding })).toThrow(message);
});

test('gives a text or a typed error for any bytes, and never misreads UTF-8', () => {
  const samples = [Buffer.from(`// é\n${TEXT}`), utf16(`\ufeff${TEXT}`), latin1('["é", "Größe"]')];
  const { accepted, kindsOfError } = fuzz({
    seeds: samples.map((bytes) => bytes.toString('latin1')),
    words: Array.from({ length: 128 }, (_, byte) => String.fromCharCode(128 + byte)),
    read(bytesAsText) {
      const bytes = latin1(bytesAsText);
      const encoding = [undefined, undefined, 'utf-8', 'gbk', 'utf-16'][bytes.length % 5];
      const text = decodeText(bytes, { encoding });
      const isUtf8 = !bytes.includes(0) && Buffer.from(bytes.toString()).equals(bytes);
      if (isUtf8 && !encoding) expect(bytes.toString()).toContain(text);
    },
    runs: 3000,
  });
  expect(accepted).toBeGreaterThan(500);
  expect(kindsOfError).toBeGreaterThan(5);
});
