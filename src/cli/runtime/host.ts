// The command's end of the channel to the main thread.
import { parentPort, workerData } from 'node:worker_threads';
import { INTERRUPTED, type Message, PLANNING, type WorkerData } from './channel.js';

// Outside a worker, a command can still be defined, and its flags looked at.
const flags = (workerData as WorkerData | null)?.flags ?? new Int32Array(2);

export interface Signal {
  readonly aborted: boolean;
}

const interruption: Signal = {
  get aborted() {
    return Atomics.load(flags, INTERRUPTED) === 1;
  },
};

export function send(message: Message): void {
  parentPort?.postMessage(message);
}

/**
 * While `work` runs, the first Ctrl-C aborts its signal instead of ending the process. Any status
 * line that it shows is cleared at its end.
 */
export async function interruptibly<T>(work: (signal: Signal) => T | Promise<T>): Promise<T> {
  Atomics.store(flags, PLANNING, 1);
  try {
    return await work(interruption);
  } finally {
    Atomics.store(flags, PLANNING, 0);
    send({ kind: 'status', text: '' });
  }
}
