import type { Problem } from '../../problem/problem.js';
import type { MemoryLayout, WeightTable } from './memory-layout.js';
import type { Tabulator } from './tabulator.js';

/** Writes the probabilities and rewards to the places that the memory layout gives them. */
export function fillHeap(
  heap: Float64Array,
  problem: Problem,
  memoryLayout: MemoryLayout,
  tabulator: Tabulator,
): void {
  const { order } = memoryLayout.blocking;
  const tableAt = (position: number): Float64Array =>
    heap.subarray(position, position + memoryLayout.stateCount);
  for (const table of memoryLayout.weightTables)
    fillWeights(heap, problem, memoryLayout, tabulator, table);
  tableAt(memoryLayout.ones).fill(1);

  for (const [index, position] of memoryLayout.rewardTables) {
    const action = problem.actions[index];
    const rewards = tableAt(position);
    tabulator.addTerms(rewards, order, action.reward, action);
    if (!action.when) continue;
    const allowed = tabulator.truth(action.when);
    tabulator.offsets(allowed, order).forEach((offset, cell) => {
      if (allowed.entries[offset] === 0) rewards[cell] = -Infinity;
    });
  }

  for (const [conditioning, position] of memoryLayout.conditionWeights) {
    const weights = tableAt(position).fill(1);
    for (const { effect, slot, index } of memoryLayout.conditionings[conditioning].assumptions) {
      const factor = tabulator.probabilities(effect, slot);
      tabulator.offsets(factor, order).forEach((offset, cell) => {
        weights[cell] *= factor.entries[offset + index];
      });
    }
  }
}

function fillWeights(
  heap: Float64Array,
  { signature }: Problem,
  { blocking }: MemoryLayout,
  tabulator: Tabulator,
  { effect, step, outer, position }: WeightTable,
): void {
  const { variable, inner } = blocking.steps[step];
  const factor = tabulator.probabilities(effect, signature.outcomeSlot(variable));
  const { entries, layers } = factor;
  const innerOffsets = tabulator.offsets(factor, inner);
  for (const outerOffset of tabulator.offsets(factor, outer)) {
    for (let value = layers === 2 ? 1 : 0; value < layers; value++) {
      for (let cell = 0; cell < innerOffsets.length; cell++) {
        heap[position++] = entries[outerOffset + innerOffsets[cell] + value];
      }
    }
  }
}
