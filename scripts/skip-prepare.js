// `npx fmdp-plan` in a checkout links the package, which would build it again right after `npm ci`.
import { existsSync } from 'node:fs';

const isBuilt = existsSync(new URL('../dist/command/main.cjs', import.meta.url));
process.exitCode = process.env.npm_command === 'exec' && isBuilt ? 0 : 1;
