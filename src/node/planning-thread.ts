// Importing this lets `planAsync` start its thread in Node.
import { Worker } from 'node:worker_threads';
import { THREADS } from '../async/threads.js';

/** Gives the thread what a page's worker has. */
const PORT = `
  const { parentPort } = require('node:worker_threads');
  globalThis.postMessage = (reply) => parentPort.postMessage(reply);
  parentPort.on('message', (data) => globalThis.onmessage({ data }));
`;
/** Graph operations recurse once for each variable. */
const STACK_MEGABYTES = 64;

THREADS.start = (source, onReply, onFailure) => {
  // The program's own flags and preloaded modules are not meant for this thread.
  const worker = new Worker(PORT + source, {
    eval: true,
    execArgv: [],
    resourceLimits: { stackSizeMb: STACK_MEGABYTES },
  });
  worker.on('message', onReply).on('error', onFailure);
  return { post: (request) => worker.postMessage(request), end: () => void worker.terminate() };
};
