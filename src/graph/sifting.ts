import type { Diagrams } from './diagrams.js';
import type { FlatGraph } from './flat-graph.js';

/** A variable stops moving in one direction once the diagram has grown by this factor. */
const MOST_GROWTH = 1.15;

export interface Sifted {
  readonly order: number[];
  /** Inner nodes under the old order, and under the new one. */
  readonly before: number;
  readonly after: number;
  /** How many of the variables the diagram does not test. */
  readonly untested: number;
}

/**
 * Rudell's sifting: moves each variable through the order, and leaves it where the diagram is
 * smallest. It works on a copy and only returns the order. The widest levels go first, so that it
 * can stop when the work is used up.
 *
 * @param start The variables from 0 to some number, in the order that the diagrams have them.
 */
export function sift(
  diagrams: Diagrams,
  diagram: FlatGraph,
  start: readonly number[],
  mostWork: number,
): Sifted {
  const core = diagrams.kernel.exports;
  const order = [...start];
  const deadline = core.workDone() + mostWork;
  diagrams.upload(diagram);
  const before = core.openSifting(order.length);
  let size = before;
  let level = 0;
  const move = (step: number): void => {
    const upper = Math.min(level, level + step);
    size = core.swap(order[upper], order[upper + 1]);
    order.splice(upper, 2, order[upper + 1], order[upper]);
    level += step;
  };
  const tested = order.filter((variable) => core.widthOf(variable) > 0);
  for (const variable of tested.sort((a, b) => core.widthOf(b) - core.widthOf(a))) {
    if (core.workDone() > deadline) break;
    const home = (level = order.indexOf(variable));
    let best = home;
    let least = size;
    for (const step of home < order.length / 2 ? [-1, 1] : [1, -1]) {
      while (level !== home) move(step);
      while (level + step >= 0 && level + step < order.length && size <= MOST_GROWTH * least) {
        move(step);
        if (size < least) [best, least] = [level, size];
      }
    }
    while (level !== best) move(Math.sign(best - level));
  }
  return { order, before, after: size, untested: order.length - tested.length };
}
