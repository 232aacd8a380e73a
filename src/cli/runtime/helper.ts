// A second thread for large dense tables.
import { workerData } from 'node:worker_threads';
import { type Assignment, assist } from '../../engines/dense/parallel-scheduler.js';

assist(workerData as Assignment);
