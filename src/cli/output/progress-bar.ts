import type { Progress } from '../../planning/result.js';
import {
  formatBound,
  formatCount,
  formatDuration,
  formatValue,
  significant,
} from '../../support/numbers.js';

const WIDTH = 20;

export function progressBar({
  fractionDone,
  iterations,
  residual,
  secondsLeft,
  seconds,
  estimate,
}: Progress): string {
  return [
    gauge(fractionDone),
    `${estimate === undefined ? 'backup' : 'round'} ${iterations + 1}`,
    ...(typeof estimate === 'number'
      ? [`best so far about ${formatValue(significant(estimate, 4))}`]
      : []),
    ...(residual === null ? [] : [`residual ${formatBound(residual)}`]),
    timeOf(seconds, secondsLeft),
  ].join('  ');
}

/** For work that goes at an even pace. */
export function countingBar(
  fractionDone: number,
  unit: string,
  count: number,
  seconds: number,
): string {
  const time = timeOf(seconds, fractionDone > 0 ? seconds / fractionDone - seconds : null);
  return [gauge(fractionDone), `${unit} ${formatCount(count)}`, time].join('  ');
}

function timeOf(seconds: number, left: number | null): string {
  return left === null ? `${formatDuration(seconds)} so far` : `${formatDuration(left)} left`;
}

function gauge(fractionDone: number): string {
  const share = Math.min(1, Math.max(0, fractionDone));
  const bar = '█'.repeat(Math.floor(share * WIDTH)).padEnd(WIDTH, '░');
  return `${bar} ${String(Math.floor(100 * share)).padStart(2)}%`;
}
