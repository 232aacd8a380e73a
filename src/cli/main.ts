import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { NEEDS_WORKER } from './runtime/channel.js';
import { runInWorker } from './runtime/run-in-worker.js';

const SMALL_FILE_BYTES = 4096;

// A worker takes longer to start than a small model takes to plan. So a plain look at a small file
// begins on this thread, and starts over in a worker if there turns out to be more to it.
if (isPlainLook(process.argv.slice(2))) {
  process.once(NEEDS_WORKER, runInWorker);
  createRequire(import.meta.url)('./boot.cjs');
} else runInWorker();

function isPlainLook(args: readonly string[]): boolean {
  const [path = '', ...others] = args
    .slice(args[0] === 'plan' ? 1 : 0)
    .filter((word) => word !== '--json');
  if (others.length > 0 || !path.includes('.') || path.startsWith('-')) return false;
  try {
    const file = statSync(path);
    return file.isFile() && file.size <= SMALL_FILE_BYTES;
  } catch {
    return false;
  }
}
