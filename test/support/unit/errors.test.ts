import { expect, test } from 'vitest';
import { locate, ModelError } from '../../../src/support/errors.js';

test.each(['\n', '\r\n', '\r'])('counts lines that end in %j', (ending) => {
  const text = ['one', '', 'a slip here', 'four'].join(ending);
  const source = { file: 'm.json', text };
  expect(new ModelError('Wrong.', { source, offset: text.indexOf('slip') })).toMatchObject({
    message: 'm.json:3:3: Wrong.',
    reason: 'Wrong.',
    line: 3,
    column: 3,
    lineText: 'a slip here',
  });
});

test('gives as much of the place as is known', () => {
  expect(locate('Wrong.')).toBe('Wrong.');
  expect(locate('Wrong.', { file: 'm' })).toBe('m: Wrong.');
  expect(locate('Wrong.', { source: { text: 'ab' }, offset: 1 })).toBe('line 1, column 2: Wrong.');
});
