import { CommanderError } from 'commander';
import { workerData } from 'node:worker_threads';
import { StoppedError } from '../../support/stop.js';
import { describeError } from '../output/describe-error.js';
import { runProgram } from '../program.js';
import type { WorkerData } from './channel.js';
import { tell } from './standard-streams.js';

runProgram((workerData as WorkerData).args).catch((error: unknown) => {
  // Commander has printed its own message, or the help that was asked for.
  if (!(error instanceof CommanderError)) tell(describeError(error));
  process.exitCode =
    error instanceof CommanderError ? error.exitCode : error instanceof StoppedError ? 2 : 1;
});
