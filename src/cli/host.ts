// The worker's end of the channel to the main thread.
import { parentPort, workerData } from 'node:worker_threads';
import { INTERRUPTED, type Message, PLANNING, type WorkerData } from './channel.js';

const { args, flags } = workerData as WorkerData;

export const commandLine = args;

export function send(message: Message): void {
  parentPort!.postMessage(message);
}

/** While `work` runs, the first Ctrl-C aborts its signal instead of ending the process. */
export function interruptibly<T>(work: (signal: { readonly aborted: boolean }) => T): T {
  Atomics.store(flags, PLANNING, 1);
  try {
    return work({
      get aborted() {
        return Atomics.load(flags, INTERRUPTED) === 1;
      },
    });
  } finally {
    Atomics.store(flags, PLANNING, 0);
  }
}
