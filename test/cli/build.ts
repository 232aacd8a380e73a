import { execSync } from 'node:child_process';

/** These tests run the built command, so it must be as new as the source. */
export function setup() {
  execSync('npm run --silent build:cli', { stdio: 'inherit' });
}
