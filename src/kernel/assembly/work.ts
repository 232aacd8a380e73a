import { spend } from './host';

/** Work is counted in ticks. A visit of a diagram node, the host's unit, takes this many. */
export const VISIT = 16;
const BATCH = 4096 * VISIT;

let unreported = 0;
let reported: f64 = 0;

export function count(ticks: i32): void {
  unreported += ticks;
  if (unreported >= BATCH) reportWork();
}

function reportWork(): void {
  const work = <f64>unreported / VISIT;
  unreported = 0;
  reported += work;
  spend(work);
}

export function workDone(): f64 {
  return reported + <f64>unreported / VISIT;
}
