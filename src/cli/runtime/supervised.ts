import '../../node/second-thread.js';
import type { PlanOptions } from '../../planning/options.js';
import { interruptibly, send, type Signal } from './host.js';
import { defaultMemoryLimit } from './machine.js';
import { countingBar, progressBar } from '../output/progress-bar.js';
import { isTerminal, tell } from './standard-streams.js';

/** Quick work ends before a bar could be read. */
const QUIET_SECONDS = 0.25;
const SECONDS_PER_REDRAW = 0.1;

type ShowProgress = (fractionDone: number, unit: string, count: number) => void;

/** Runs planning work with the options that tie it to Ctrl-C, the memory and the terminal. */
export function supervised<T>(options: PlanOptions, work: (options: PlanOptions) => T): Promise<T> {
  const onTick: PlanOptions['onTick'] = (progress) => {
    if (progress.seconds > QUIET_SECONDS) send({ kind: 'status', text: progressBar(progress) });
  };
  return interruptibly((signal) =>
    work({
      ...options,
      signal,
      memoryLimit: options.memoryLimit ?? defaultMemoryLimit(),
      memoryInUse: () => process.memoryUsage.rss(),
      onNotice: (notice) => tell([notice]),
      onTick: canShowBar() ? onTick : undefined,
    }),
  );
}

/** Ties a run of many steps to Ctrl-C and the terminal. It may report progress at every step. */
export function watched<T>(
  work: (signal: Signal, showProgress: ShowProgress) => T | Promise<T>,
): Promise<T> {
  if (!canShowBar()) return interruptibly((signal) => work(signal, () => undefined));
  const start = performance.now();
  let redrawAt = QUIET_SECONDS;
  const showProgress: ShowProgress = (fractionDone, unit, count) => {
    const seconds = (performance.now() - start) / 1000;
    if (seconds < redrawAt) return;
    redrawAt = seconds + SECONDS_PER_REDRAW;
    send({ kind: 'status', text: countingBar(fractionDone, unit, count, seconds) });
  };
  return interruptibly((signal) => work(signal, showProgress));
}

function canShowBar(): boolean {
  return isTerminal(2) && process.env.TERM !== 'dumb';
}
