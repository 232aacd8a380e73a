// A second thread for large dense tables.
import { workerData } from 'node:worker_threads';
import { type Assignment, assist } from '../planning/dense/teamwork.js';

assist(workerData as Assignment);
