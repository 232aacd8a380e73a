// Importing this lets every plan in the process use a second core, where that pays.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { type Assignment, HOST } from '../engines/second-thread.js';

if (availableParallelism() > 1) HOST.startHelper = startHelper;

/** Planning never waits for a helper to arrive, so one that cannot start only costs speed. */
function startHelper(workerData: Assignment): void {
  try {
    // The same path leads there from the library and from the command's bundle.
    const script = new URL('../command/helper.cjs', import.meta.url);
    // The program's own flags and preloaded modules are not meant for this thread.
    new Worker(script, { workerData, execArgv: [], env: {} }).on('error', () => undefined).unref();
  } catch {
    // Node's permissions may forbid threads, and in another program's bundle there may be no URL.
  }
}
