import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const COMMAND_TESTS = ['test/cli/**/*.test.ts', 'test/docs/manual.test.ts'];
const BUILD = 'test/cli/build.ts';
/** These have vitest.browser.config.js. */
const BROWSER_TESTS = 'test/browser/**';
/** A mock, or an entry added to a registry such as `FORMATS`, would last into other test files. */
const CHANGES_MODULES = /\bvi\.(mock|doMock)\(|\b[A-Z_]{2,}\.add\(/;
const ISOLATED_TESTS = readdirSync('test', { recursive: true })
  .map((name) => `test/${name.replaceAll('\\', '/')}`)
  .filter((path) => path.endsWith('.test.ts') && CHANGES_MODULES.test(readFileSync(path, 'utf8')));

export default defineConfig({
  test: {
    // Only a guard against hangs: no test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The default leaves one core idle, which is half of a small machine.
    maxWorkers: '100%',
    // Files share their modules, so the library is loaded and optimised once for each worker.
    isolate: false,
    unstubGlobals: true,
    // Node reads these certificates at every start, and no test uses the network.
    env: { NODE_EXTRA_CA_CERTS: '' },
    projects: [
      {
        extends: true,
        test: {
          name: 'library',
          include: ['test/**/*.test.ts'],
          exclude: [...COMMAND_TESTS, ...ISOLATED_TESTS, BROWSER_TESTS],
        },
      },
      {
        extends: true,
        test: {
          name: 'command',
          include: COMMAND_TESTS,
          exclude: ISOLATED_TESTS,
          globalSetup: BUILD,
        },
      },
      {
        extends: true,
        test: { name: 'isolated', include: ISOLATED_TESTS, isolate: true, globalSetup: BUILD },
      },
    ],
  },
});
