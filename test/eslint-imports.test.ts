import { ESLint } from 'eslint';
import { expect, test } from 'vitest';

const eslint = new ESLint();

/** What the project's configuration says of imports, if this file held this code. */
async function faultsOf(filePath: string, code: string) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.map(({ ruleId }) => ruleId).filter((rule) => !rule?.startsWith('@typescript'));
}

const FORMS = [
  `import { A } from 'PATH';`,
  `import type { A } from 'PATH';`,
  `export type { A } from 'PATH';`,
  `export * from 'PATH';`,
  `await import('PATH');`,
  `type A = import('PATH').A;`,
];

test.each(FORMS)('an upward import fails: %s', async (form) => {
  const code = form.replace('PATH', '../model/model.js');
  expect(await faultsOf('src/support/new.ts', code)).toEqual(['imports/no-upward']);
  expect(await faultsOf('src/problem/new.ts', code)).toEqual([]);
});

// channel.ts is imported by host.ts, and that by standard-streams.ts.
test.each(FORMS)('a circle fails: %s', async (form) => {
  const code = form.replace('PATH', './standard-streams.js');
  expect(await faultsOf('src/cli/runtime/channel.ts', code)).toEqual(['imports/no-circle']);
  expect(await faultsOf('src/cli/runtime/new.ts', code)).toEqual([]);
});

// boot.ts imports nothing but a type from channel.ts.
test('a circle of types alone fails', async () => {
  const code = `import type { A } from './boot.js';`;
  expect(await faultsOf('src/cli/runtime/channel.ts', code)).toEqual(['imports/no-circle']);
});

test.each([
  ['src/node/new.ts', '../cli/inputs.js'],
  ['src/node.ts', './cli/inputs.js'],
  ['src/index.ts', './node/input.js'],
])('%s may not import %s', async (file, path) => {
  expect(await faultsOf(file, `import '${path}';`)).toEqual(['imports/no-upward']);
});

test('the library may not use Node', async () => {
  expect(await faultsOf('src/model/new.ts', `import 'node:fs';`)).toEqual([
    'no-restricted-imports',
  ]);
});
