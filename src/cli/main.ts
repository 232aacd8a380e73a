import { runInWorker } from './runtime/run-in-worker.js';

runInWorker();
