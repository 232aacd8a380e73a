import { defineConfig } from 'vitest/config';

const COMMAND_TESTS = 'test/cli/**/*.test.ts';

export default defineConfig({
  test: {
    // Only a guard against hangs: no test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: { name: 'library', include: ['test/**/*.test.ts'], exclude: [COMMAND_TESTS] },
      },
      {
        extends: true,
        test: { name: 'command', include: [COMMAND_TESTS], globalSetup: 'test/cli/build.ts' },
      },
    ],
  },
});
