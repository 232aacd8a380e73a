import { freemem, totalmem } from 'node:os';

const LEAST_MB = 256;

/** Three quarters of the memory that this process can have, in megabytes. */
export function defaultMemoryLimit(): number {
  // Only on Linux does the free memory include the caches that the system would give up.
  const machine = process.platform === 'linux' ? freemem() + process.memoryUsage.rss() : totalmem();
  const available = Math.min(machine, process.constrainedMemory() || Infinity);
  return Math.max(LEAST_MB, Math.floor((0.75 * available) / 2 ** 20));
}
