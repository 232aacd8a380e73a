// A second thread for large dense tables.
import { workerData } from 'node:worker_threads';
import { type Assignment, runHelper } from '../../engines/dense/parallel-scheduler.js';

runHelper(workerData as Assignment);
