import type { Progress } from '../planning/options.js';
import { formatBound, formatDuration } from './wording.js';

const WIDTH = 20;

export function progressBar({
  fractionDone,
  iterations,
  residual,
  secondsLeft,
  seconds,
}: Progress): string {
  const share = Math.min(1, Math.max(0, fractionDone));
  const bar = '█'.repeat(Math.floor(share * WIDTH)).padEnd(WIDTH, '░');
  return [
    `${bar} ${String(Math.floor(100 * share)).padStart(2)}%`,
    `backup ${iterations + 1}`,
    ...(residual === null ? [] : [`residual ${formatBound(residual)}`]),
    secondsLeft === null
      ? `${formatDuration(seconds)} so far`
      : `${formatDuration(secondsLeft)} left`,
  ].join('  ');
}
