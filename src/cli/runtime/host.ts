// The command's end of the channel to the main thread, unless that is where it runs.
import { parentPort, workerData } from 'node:worker_threads';
import { INTERRUPTED, type Message, PLANNING, type WorkerData } from './channel.js';

/** The main thread cannot hear Ctrl-C while it plans, so it plans no longer than this. */
const MAIN_THREAD_MS = 250;

const { args, flags } = (workerData as WorkerData | null) ?? {
  args: process.argv.slice(2),
  flags: new Int32Array(2),
};
const startedAt = performance.now();

/** Ends a command on the main thread, before it has written anything. */
export class NeedsWorker extends Error {}

export function requireWorker(): void {
  if (!parentPort) throw new NeedsWorker();
}

export interface Signal {
  readonly aborted: boolean;
}

const interruption: Signal = {
  get aborted() {
    if (!parentPort && performance.now() - startedAt > MAIN_THREAD_MS) requireWorker();
    return Atomics.load(flags, INTERRUPTED) === 1;
  },
};

export const commandLine = args;

export function send(message: Message): void {
  if (parentPort) parentPort.postMessage(message);
  else if (message.kind === 'text') {
    (message.fd === 1 ? process.stdout : process.stderr).write(message.text);
  }
}

/** While `work` runs, the first Ctrl-C aborts its signal instead of ending the process. */
export function interruptibly<T>(work: (signal: Signal) => T): T {
  Atomics.store(flags, PLANNING, 1);
  try {
    return work(interruption);
  } finally {
    Atomics.store(flags, PLANNING, 0);
  }
}

export async function interruptiblyAsync<T>(work: (signal: Signal) => Promise<T>): Promise<T> {
  Atomics.store(flags, PLANNING, 1);
  try {
    return await work(interruption);
  } finally {
    Atomics.store(flags, PLANNING, 0);
  }
}
