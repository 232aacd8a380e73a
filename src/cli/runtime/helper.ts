// A second thread for large tables.
import { workerData } from 'node:worker_threads';
import { type Assignment, runHelper } from '../../engines/second-thread.js';

runHelper(workerData as Assignment);
