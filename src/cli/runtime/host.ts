// The command's end of the channel to the main thread.
import { parentPort, workerData } from 'node:worker_threads';
import { INTERRUPTED, type Message, PLANNING, type WorkerData } from './channel.js';

// Outside a worker, a command can still be defined, and its flags looked at.
const { args, flags } = (workerData as WorkerData | null) ?? { args: [], flags: new Int32Array(2) };

export interface Signal {
  readonly aborted: boolean;
}

const interruption: Signal = {
  get aborted() {
    return Atomics.load(flags, INTERRUPTED) === 1;
  },
};

export const commandLine = args;

export function send(message: Message): void {
  parentPort?.postMessage(message);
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
