import type { Meter } from '../../support/meter.js';
import { BACKUP_WORK } from './sequence-builder.js';
import type { SequenceArrays } from './kernels.js';
import type { SequenceLayout } from './sequence-layout.js';

/**
 * Finds the reachable states by following the operators forwards. A row of the table holds a bit for
 * each column, and is followed again only when it has gained one.
 * @param isReached By state: 1 for the starts. It is completed in place.
 * @returns Those states, nearest first.
 */
export function searchForwards(
  layout: SequenceLayout,
  arrays: SequenceArrays,
  isReached: Uint8Array,
  meter: Meter,
): Int32Array {
  const { starts, targets, menus, menuStarts, offsets, stateOffsets } = arrays;
  const { columns } = layout.sequence;
  const stateRows = isReached.length / columns;
  const words = Math.ceil(columns / 32);
  const bits = new Int32Array(layout.rowCount * words);
  const isQueued = new Uint8Array(layout.rowCount);
  let queue: number[] = [];
  let work = 0;
  const enqueue = (row: number): void => {
    if (!isQueued[row]) queue.push(row);
    isQueued[row] = 1;
  };
  const decide = (state: number): void => {
    const end = menuStarts[menus[state] + 1];
    for (let choice = menuStarts[menus[state]]; choice < end; choice++) {
      const cell = stateOffsets[state] + offsets[choice];
      const row = (cell / columns) | 0;
      const column = cell - row * columns;
      const word = row * words + (column >> 5);
      if (bits[word] & (1 << column)) continue;
      bits[word] |= 1 << column;
      enqueue(row);
    }
    work += 2 * (end - menuStarts[menus[state]]);
  };
  const order = new Int32Array(isReached.length);
  let found = 0;
  const follow = (row: number): void => {
    isQueued[row] = 0;
    for (let column = 0; row < stateRows && column < columns; column++) {
      const state = row * columns + column;
      if (isReached[state] || !(bits[row * words + (column >> 5)] & (1 << column))) continue;
      isReached[state] = 1;
      order[found++] = state;
    }
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      const target = targets[entry];
      for (let word = 0; word < words; word++) {
        if ((bits[row * words + word] & ~bits[target * words + word]) === 0) continue;
        bits[target * words + word] |= bits[row * words + word];
        enqueue(target);
      }
    }
    work += (1 + starts[row + 1] - starts[row]) * words;
  };

  for (let state = isReached.indexOf(1); state >= 0; state = isReached.indexOf(1, state + 1))
    order[found++] = state;
  for (let decided = 0; decided < found && found < order.length;) {
    while (decided < found) decide(order[decided++]);
    for (let rows = queue; rows.length > 0; rows = queue) {
      queue = [];
      for (const row of rows) follow(row);
    }
    meter.spend(2 * BACKUP_WORK.entry * work);
    work = 0;
  }
  return order.subarray(0, found);
}
