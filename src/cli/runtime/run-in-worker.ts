import { rmSync } from 'node:fs';
import { SHARE_ENV, Worker } from 'node:worker_threads';
import { INTERRUPTED, type Message, PLANNING, type WorkerData } from './channel.js';
import { defaultMemoryLimit } from './machine.js';

/** Under npx one Ctrl-C arrives twice: from the terminal, and passed on by npm. */
const SAME_KEYPRESS_MS = 200;

const temporaries: string[] = [];
let status = '';

/**
 * A thread that is inside a long backup cannot hear Ctrl-C, so the command runs in a worker. This
 * thread sleeps until there is a signal, or something to show on the terminal.
 */
export function runInWorker(): void {
  const flags = new Int32Array(new SharedArrayBuffer(8));
  let interruptedAt: number | undefined;
  let failureCode: number | undefined;

  const worker = new Worker(new URL('./boot.cjs', import.meta.url), {
    workerData: { args: process.argv.slice(2), flags } satisfies WorkerData,
    // The worker writes to pipes and files itself, which saves setting up streams for them here.
    stdout: true,
    stderr: true,
    env: SHARE_ENV,
    resourceLimits: {
      // Graph operations recurse for each variable, and readers for each level of brackets.
      stackSizeMb: 256,
      maxYoungGenerationSizeMb: 96,
      maxOldGenerationSizeMb: defaultMemoryLimit(),
    },
  });
  worker.stdout.on('data', (bytes: Buffer) => process.stdout.write(bytes));
  worker.stderr.on('data', (bytes: Buffer) => process.stderr.write(bytes));

  worker.on('message', (message: Message) => {
    if (message.kind === 'temporary') temporaries.push(message.path);
    else if (message.kind === 'status') showStatus(message.text);
    else (message.fd === 1 ? process.stdout : process.stderr).write(message.text);
  });

  worker.on('error', (error: NodeJS.ErrnoException) => {
    cleanUp();
    const isOutOfMemory = error.code === 'ERR_WORKER_OUT_OF_MEMORY';
    const isPlanning = Atomics.load(flags, PLANNING) === 1;
    failureCode = isOutOfMemory && isPlanning ? 2 : 1;
    const advice = isPlanning
      ? 'A lower --memory-limit stops in time to keep the best policy so far.'
      : 'Give Node a larger heap, as with NODE_OPTIONS=--max-old-space-size=4096.';
    process.stderr.write(
      isOutOfMemory
        ? `error: Out of memory, and nothing was written. ${advice}\n`
        : `error: fmdp-plan itself failed: ${error.message}\n`,
    );
  });

  worker.on('exit', (code) => {
    process.exitCode = failureCode ?? code;
  });

  process.on('SIGINT', () => {
    if (interruptedAt === undefined && Atomics.load(flags, PLANNING) === 1) {
      interruptedAt = Date.now();
      Atomics.store(flags, INTERRUPTED, 1);
    } else if (interruptedAt === undefined || Date.now() - interruptedAt > SAME_KEYPRESS_MS) {
      endBy('SIGINT');
    }
  });
  process.on('SIGTERM', endBy);
}

/** `process.exit` would wait for a worker that is blocked on reading. */
function endBy(signal: NodeJS.Signals): void {
  cleanUp();
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
}

function cleanUp(): void {
  showStatus('');
  for (const path of temporaries) rmSync(path, { force: true });
}

function showStatus(text: string): void {
  if (text === status) return;
  status = text;
  // A line that wrapped could not be overwritten.
  process.stderr.write(`\r${text.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
}
