import { even } from '../dense/contraction.js';
import { ARRAY_NAMES, IS_PAID, type SequenceArrays } from './kernels.js';
import { CONTROL_CELLS } from './parallel-loop.js';
import type { Sequence } from './sequence-builder.js';

/** Some rows, from `first` up to `end`. */
export interface Span {
  readonly first: number;
  readonly end: number;
}

/** Where a sequence goes in a heap. */
export class SequenceLayout {
  /** The rows of each operator, each after those that it reads. */
  readonly spans: (Span & { readonly isFirst: boolean })[] = [];
  readonly rowCount: number;
  readonly entryCount: number = 0;
  readonly heapCells: number;
  private readonly stateCount: number;
  /** By remainder, then by operator. */
  private readonly firstRows: number[][];

  constructor(readonly sequence: Sequence) {
    const { columns, operators, decisions } = sequence;
    const states = (this.stateCount = decisions.menus.length);
    let [rows, entries] = [states / columns, 0];
    this.firstRows = operators.map((matrices) => {
      const firsts: number[] = [];
      for (let at = matrices.length - 1; at >= 0; at--) {
        firsts[at] = rows;
        this.spans.push({
          first: rows,
          end: (rows += matrices[at].payoffs.length),
          isFirst: at === 0,
        });
        entries += matrices[at].targets.length;
      }
      return firsts;
    });
    [this.rowCount, this.entryCount] = [rows, entries];
    const choices = decisions.actions.length;
    const cells =
      rows * (columns + 1.5) + 1.5 * (entries + choices) + 3.5 * states + decisions.starts.length;
    this.heapCells = CONTROL_CELLS + Math.ceil(cells) + 64;
  }

  /** Copies the sequence into a heap of at least `heapCells`. */
  write(heap: Float64Array): SequenceArrays {
    const { sequence, rowCount, entryCount, stateCount, firstRows } = this;
    const { columns, operators, decisions, remainders } = sequence;
    let top = CONTROL_CELLS;
    const doubles = (length: number): Float64Array =>
      heap.subarray(top, (top += even(length)) - (length % 2));
    const ints = (length: number): Int32Array =>
      new Int32Array(heap.buffer, doubles(Math.ceil(length / 2)).byteOffset, length);
    const arrays: SequenceArrays = {
      header: ints(IS_PAID + 1),
      table: doubles(rowCount * columns),
      starts: ints(rowCount + 1),
      targets: ints(entryCount),
      chances: doubles(entryCount),
      payoffs: doubles(rowCount),
      menus: ints(stateCount),
      stateOffsets: ints(stateCount),
      stateRewards: doubles(stateCount),
      menuStarts: ints(decisions.starts.length + 1),
      offsets: ints(decisions.offsets.length),
      rewards: doubles(decisions.rewards.length),
      chosen: ints(stateCount),
      best: doubles(stateCount),
      numbers: doubles(2),
    };
    arrays.header.set([...ARRAY_NAMES.map((name) => arrays[name].byteOffset), columns]);
    let entry = 0;
    arrays.starts.fill(0, 0, stateCount / columns + 1);
    operators.forEach((matrices, remainder) => {
      for (let at = matrices.length - 1; at >= 0; at--) {
        const { starts, targets, chances, payoffs } = matrices[at];
        const first = firstRows[remainder][at];
        copyShifted(starts, entry, arrays.starts, first);
        copyShifted(targets, firstRows[remainder][at + 1] ?? 0, arrays.targets, entry);
        arrays.chances.set(chances, entry);
        arrays.payoffs.set(payoffs, first);
        entry += targets.length;
      }
    });
    arrays.menus.set(decisions.menus);
    arrays.stateOffsets.set(decisions.stateOffsets);
    arrays.stateRewards.set(decisions.stateRewards);
    arrays.rewards.set(decisions.rewards);
    arrays.menuStarts.set(decisions.starts);
    // One more menu, without choices, is for the states in which nothing is decided.
    arrays.menuStarts[decisions.starts.length] = decisions.offsets.length;
    const { isTerminal, actions, offsets } = decisions;
    for (let cell = isTerminal.indexOf(1); cell >= 0; cell = isTerminal.indexOf(1, cell + 1))
      arrays.menus[cell] = this.emptyMenu;
    const bases = remainders.map((remainder) => firstRows[remainder][0] * columns);
    for (let choice = 0; choice < offsets.length; choice++)
      arrays.offsets[choice] = offsets[choice] + bases[actions[choice]];
    return arrays;
  }

  get emptyMenu(): number {
    return this.sequence.decisions.starts.length - 1;
  }
}

function copyShifted(from: Int32Array, shift: number, into: Int32Array, first: number): void {
  for (let at = 0; at < from.length; at++) into[first + at] = from[at] + shift;
}
