import { expect, test } from 'vitest';
import { readPolicy } from '../../src/node/read-policy.js';
import { serializePolicy } from '../../src/formats/policy/writer.js';
import { densePolicy, kilnAnswers } from '../support/sample-policies.js';

const TEXT = serializePolicy(densePolicy());

/** A byte at a time, which also splits the letters that take two. */
const trickle = (text: string) => ({
  name: 'p.json',
  chunks: Array.from(Buffer.from(text), (byte) => Uint8Array.of(byte)),
});

test.each([
  ['as written', TEXT],
  ['with other line endings', TEXT.replaceAll('\n', '\r\n')],
  ['laid out anew', JSON.stringify(JSON.parse(TEXT), undefined, 2)],
])('reads a large file %s', async (_, text) => {
  expect(kilnAnswers(await readPolicy(trickle(text), 100))).toEqual(kilnAnswers(densePolicy()));
});

test('refuses a large file that is cut short', async () => {
  await expect(readPolicy(trickle(TEXT.slice(0, 900)), 100)).rejects.toThrow(
    /^p.json: .*cut short/,
  );
});
