// Preloaded into a measured process. Writes its peak memory, in kilobytes, to file descriptor 3.
import { existsSync, readFileSync, writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

const STATUS = '/proc/self/status';

function peakKilobytes() {
  // On Linux, maxRSS starts from the size of the parent process, which may be far larger.
  const ownPeak = existsSync(STATUS) && /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'));
  return ownPeak ? ownPeak[1] : String(process.resourceUsage().maxRSS);
}

if (isMainThread) process.on('exit', () => writeSync(3, peakKilobytes()));
