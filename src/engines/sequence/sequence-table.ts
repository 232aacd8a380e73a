import type { Range } from '../../model/interval.js';
import type { Meter } from '../../support/meter.js';
import { type Processor, simdProcessor } from '../dense/kernels.js';
import { plainProcessor } from '../dense/plain-kernels.js';
import { IS_PAID, plainKernels, type SequenceArrays, type SequenceKernels } from './kernels.js';
import { type LoopAssignment, ParallelLoop } from './parallel-loop.js';
import { BACKUP_WORK, type Sequence } from './sequence-builder.js';
import { SequenceLayout, type Span } from './sequence-layout.js';

/** Reading one cell of each target costs about as much as this many entries of a plain row. */
const SCATTERED = 1.5;
/** Or this many, where states share a row and so read it together. */
const SCATTERED_TOGETHER = 0.6;

/** A sequence in a heap, and the passes over it. */
export class SequenceTable {
  readonly layout: SequenceLayout;
  readonly arrays: SequenceArrays;
  readonly processor: Processor;
  readonly stateCount: number;
  private readonly loop: ParallelLoop;

  /** @param earlier One that is not needed any more, whose heap is used if it is large enough. */
  constructor(
    readonly sequence: Sequence,
    meter: Meter,
    startHelper?: (assignment: LoopAssignment) => void,
    earlier?: SequenceTable,
  ) {
    const layout = (this.layout = new SequenceLayout(sequence));
    const spare = earlier?.processor.heap.length ?? 0;
    if (earlier && spare >= layout.heapCells) this.processor = earlier.processor;
    else {
      const cells = Math.ceil(layout.heapCells * (earlier ? 1.25 : 1));
      meter.reserve(8 * (cells - spare));
      this.processor = simdProcessor(cells, startHelper !== undefined) ?? plainProcessor(cells);
      const memory = this.processor.sharedMemory;
      if (memory) startHelper!({ memory });
    }
    const { heap, kernels } = this.processor;
    const arrays = (this.arrays = layout.write(heap));
    this.stateCount = arrays.best.length;
    const own =
      'sumRows' in kernels ? (kernels as unknown as SequenceKernels) : plainKernels(arrays);
    this.loop = new ParallelLoop(heap, own, arrays.header.byteOffset, meter);
  }

  /** Of a backup, in the units of a meter. */
  get backupWork(): number {
    return this.workOf(this.layout.spans) + this.choosingWork;
  }

  /** Of `followChosen`. */
  get followingWork(): number {
    const { spans } = this.layout;
    return (
      Math.min(
        this.workOf(spans),
        this.workOf(spans.filter(({ isFirst }) => !isFirst)) + this.scatteredWork,
      ) + this.passWork
    );
  }

  /** Puts a multiple of the next step's values at the top of the table. Returns how that changed. */
  load(values: Float64Array, factor: number): Range {
    const { best, numbers } = this.arrays;
    if (values !== best) best.set(values);
    numbers[0] = factor;
    // As work of 0 it stays in one piece, which its results need.
    this.loop.run('loadBest', 0, this.stateCount, 0);
    return { min: numbers[0], max: numbers[1] };
  }

  /** By state, in the place of `best`: how many choices are within a tolerance of the chosen one. */
  countTies(tolerance: number): Float64Array {
    this.arrays.numbers[0] = tolerance;
    this.loop.run('countTies', 0, this.stateCount, this.choosingWork);
    return this.arrays.best;
  }

  /** Applies all operators. */
  sum(isPaid: boolean = true, spans: readonly Span[] = this.layout.spans): void {
    this.arrays.header[IS_PAID] = Number(isPaid);
    for (const span of spans) this.loop.run('sumRows', span.first, span.end, this.workOf([span]));
  }

  chooseBest(): void {
    this.loop.run('chooseBest', 0, this.stateCount, this.choosingWork);
  }

  /** One backup under the choices of the last `chooseBest`, from the top of the table into `best`. */
  followChosen(): void {
    const { spans } = this.layout;
    const isScattered = this.followingWork < this.workOf(spans) + this.passWork;
    this.sum(true, isScattered ? spans.filter(({ isFirst }) => !isFirst) : spans);
    if (isScattered)
      this.loop.run('followChosen', 0, this.stateCount, this.scatteredWork + this.passWork);
    else this.loop.run('readChosen', 0, this.stateCount, this.passWork);
  }

  /** Like `sum`, with the greatest outcome in place of the mean, and no payoffs. */
  takeGreatest(): void {
    const { table, starts, targets } = this.arrays;
    const { columns } = this.sequence;
    for (let row = this.stateCount / columns; row < this.layout.rowCount; row++) {
      for (let column = 0; column < columns; column++) {
        let most = -Infinity;
        for (let entry = starts[row]; entry < starts[row + 1]; entry++)
          most = Math.max(most, table[targets[entry] * columns + column]);
        table[row * columns + column] = most;
      }
    }
  }

  private get passWork(): number {
    return 4 * BACKUP_WORK.choice * this.stateCount;
  }

  private get choosingWork(): number {
    const { starts, actions } = this.sequence.decisions;
    return (
      this.passWork + (BACKUP_WORK.choice * this.stateCount * actions.length) / (starts.length - 1)
    );
  }

  private get scatteredWork(): number {
    const firsts = this.layout.spans.filter(({ isFirst }) => isFirst);
    const rows = firsts.reduce((sum, { first, end }) => sum + end - first, 0);
    const reading = this.stateCount >= 4 * rows ? SCATTERED_TOGETHER : SCATTERED;
    return (
      (reading * BACKUP_WORK.entry * this.stateCount * this.entriesIn(firsts)) / Math.max(1, rows)
    );
  }

  private entriesIn(spans: readonly Span[]): number {
    const { starts } = this.arrays;
    return spans.reduce((sum, { first, end }) => sum + starts[end] - starts[first], 0);
  }

  private workOf(spans: readonly Span[]): number {
    return this.entriesIn(spans) * (BACKUP_WORK.entry + BACKUP_WORK.column * this.sequence.columns);
  }
}
