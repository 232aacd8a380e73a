import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Assignment } from '../planning/dense/teamwork.js';
import type { PlanOptions } from '../planning/options.js';
import { interruptibly, send } from './host.js';
import { defaultMemoryLimit } from './machine.js';
import { progressBar } from './progress-bar.js';
import { isTerminal } from './standard-streams.js';

/** Quick work ends before a bar could be read. */
const QUIET_SECONDS = 0.25;

/** Runs planning work with the options that tie it to Ctrl-C, the memory and the terminal. */
export function supervised<T>(options: PlanOptions, work: (options: PlanOptions) => T): T {
  const onTick: PlanOptions['onTick'] = (progress) => {
    if (progress.seconds > QUIET_SECONDS) send({ kind: 'status', text: progressBar(progress) });
  };
  const showsBar = isTerminal(2) && process.env.TERM !== 'dumb';
  try {
    return interruptibly((signal) =>
      work({
        ...options,
        signal,
        memoryLimit: options.memoryLimit ?? defaultMemoryLimit(),
        memoryInUse: () => process.memoryUsage.rss(),
        startHelper: availableParallelism() > 1 ? startHelper : undefined,
        onTick: showsBar ? onTick : undefined,
      }),
    );
  } finally {
    if (showsBar) send({ kind: 'status', text: '' });
  }
}

function startHelper(workerData: Assignment): void {
  const helper = new Worker(new URL('./helper.cjs', import.meta.url), { workerData });
  // Planning never waits for a helper to arrive, so one that cannot start only costs speed.
  helper.on('error', () => undefined).unref();
}
