import type { Meter } from '../../support/meter.js';
import type { Range } from '../../model/interval.js';
import type { ActionSets } from '../action-sets.js';
import type { DecisionRule } from '../../policy/fixed/fixed-policy.js';
import type { ActionOperators, OperatorStrategy } from '../operator-strategy.js';
import type { Decisions, StateSet } from '../../policy/policy-data.js';
import { DenseTable, type Entries, narrowed, stridesOf } from '../../policy/tables.js';
import type { Problem } from '../../problem/problem.js';
import { FullTableStrategy } from '../full-table-strategy.js';
import type { MemoryLayout } from './memory-layout.js';
import { fillHeap } from './fill-heap.js';
import { type Processor, simdProcessor } from './kernels.js';
import { offsetsOf } from './blocking.js';
import { plainProcessor } from './plain-kernels.js';
import { ACTIONS_PER_MARK, SetReader, splitMarks } from './set-reader.js';
import { Tabulator } from './tabulator.js';
import { type ContractionAssignment, ParallelContraction } from './parallel-scheduler.js';

/** The values of the actions stay in the heap. */
type InHeap = undefined;

/** Value iteration on a table of all states, summing out one next value at a time. */
export class DenseStrategy
  extends FullTableStrategy
  implements OperatorStrategy<Float64Array, InHeap>
{
  readonly roundings: number;
  private readonly processor: Processor;
  private readonly contraction: ParallelContraction;
  private readonly setReaders: SetReader[] = [];
  /** By action: where its values are, and a constant to add to them. */
  private readonly places: readonly (readonly [position: number, offset: number])[];
  private readonly terminalCells: number[] = [];
  private readonly terminalValues: number[] = [];

  private followed?: { readonly rule: DecisionRule; readonly codes: Float64Array };

  /** @param startHelper Runs `runHelper` on another thread, where the host has one. */
  constructor(
    problem: Problem,
    private readonly memoryLayout: MemoryLayout,
    planned: StateSet | undefined,
    private readonly actionSets: ActionSets,
    meter: Meter,
    startHelper?: (assignment: ContractionAssignment) => void,
  ) {
    super(problem, memoryLayout.blocking.order, meter);
    const { sizes } = problem.signature.space;
    const { heapCells, blocking, program, scratches, stateCount } = memoryLayout;
    meter.reserve(memoryLayout.bytes);
    const wantsHelp = startHelper !== undefined && memoryLayout.wantsHelp;
    this.processor = simdProcessor(heapCells, wantsHelp) ?? plainProcessor(heapCells);
    this.contraction = new ParallelContraction(program, this.processor, scratches[0], meter);
    // Summing out a variable with k values takes k products and k − 1 sums, and normalising its
    // probabilities k more roundings. Adding a conditioned action in takes a product and a sum.
    this.roundings =
      3 * sizes.reduce((sum, size) => sum + size, 0) + 2 * memoryLayout.conditionWeights.size;
    const inputOrder = blocking.steps.map(({ variable }) => variable);
    const sources = offsetsOf(sizes, inputOrder, stridesOf(sizes, blocking.order));
    new Int32Array(this.processor.heap.buffer, 8 * memoryLayout.sources).set(sources);
    const conditioningOf = new Map(
      memoryLayout.conditionings.map(({ action }, conditioning) => [action, conditioning]),
    );
    this.places = problem.actions.map(({ reward }, action) =>
      memoryLayout.ownValues.has(action)
        ? [memoryLayout.ownValues.get(action)!, 0]
        : [memoryLayout.results[conditioningOf.get(action)!], reward[0]?.weight ?? 0],
    );

    for (let first = 0; first < this.places.length; first += ACTIONS_PER_MARK) {
      const isLast = first + ACTIONS_PER_MARK >= this.places.length;
      this.setReaders.push(new SetReader(actionSets, first, isLast));
    }

    const tabulator = new Tabulator(problem, meter);
    fillHeap(this.processor.heap, problem, memoryLayout, tabulator);
    const common = this.tableAt(memoryLayout.common);
    tabulator.addTerms(common, blocking.order, problem.stateReward);
    if (planned) this.planOnly(planned);
    const terminal = problem.terminal && tabulator.truth(problem.terminal);
    const ends =
      terminal && tabulator.offsets(terminal, blocking.order).map((at) => terminal.entries[at]);
    for (let cell = 0; ends && cell < stateCount; cell++) {
      if (ends[cell] !== 1 || this.isPlanned?.[cell] === 0) continue;
      this.terminalCells.push(cell);
      this.terminalValues.push(common[cell]);
    }
    tabulator.addTerms(common, blocking.order, problem.sharedReward);

    const memory = this.processor.sharedMemory;
    if (memory) startHelper?.({ memory, program, scratch: scratches[1] });
  }

  get byAction(): ActionOperators<Float64Array> {
    const { common, conditionings, conditionWeights, ones, results } = this.memoryLayout;
    return {
      rewards: () => {
        this.regress(this.zero());
        this.add();
        const shared = this.tableAt(common);
        return this.places.map(([position, offset]) =>
          this.withoutUnplanned(
            this.tableAt(position).map((own, cell) => own + offset + shared[cell]),
          ),
        );
      },
      expectations: (f) => {
        this.regress(f);
        const sums = this.places.map(() => this.zero());
        conditionings.forEach(({ action }, conditioning) => {
          const weights = this.tableAt(conditionWeights.get(conditioning) ?? ones);
          this.tableAt(results[conditioning]).forEach(
            (later, cell) => (sums[action][cell] += weights[cell] * later),
          );
        });
        return sums.map((sum) => this.withoutUnplanned(sum));
      },
    };
  }

  regress(value: Float64Array): InHeap {
    const { program, spares, sources } = this.memoryLayout;
    this.tableAt(spares[0]).set(value);
    this.processor.kernels.gather(
      program.input,
      spares[0],
      sources,
      this.problem.discount,
      value.length,
    );
    this.contraction.run();
  }

  add(): InHeap {
    const { conditionings, results, ownValues, rewardTables, conditionWeights, ones, tableCells } =
      this.memoryLayout;
    conditionings.forEach(({ action }, conditioning) => {
      const own = ownValues.get(action);
      if (own === undefined) return;
      const base =
        conditionings[conditioning - 1]?.action === action ? own : rewardTables.get(action)!;
      this.processor.kernels.addProduct(
        own,
        base,
        conditionWeights.get(conditioning) ?? ones,
        results[conditioning],
        tableCells,
      );
      this.countPass();
    });
  }

  maximise(): Float64Array {
    const { kernels } = this.processor;
    const { best, tableCells } = this.memoryLayout;
    this.tableAt(best).fill(-Infinity);
    for (const [position, offset] of this.places) {
      kernels.raise(best, position, offset, tableCells);
      this.countPass();
    }
    return this.withCommonReward();
  }

  follow(_: InHeap, rule: DecisionRule): Float64Array {
    if (this.followed?.rule !== rule) {
      this.followed = { rule, codes: this.tableOf(rule.codes, this.isPlanned) };
    }
    const {
      places,
      followed: { codes },
    } = this;
    const { heap } = this.processor;
    const { best } = this.memoryLayout;
    for (let cell = 0; cell < codes.length; cell++) {
      const { indices, probabilities } = rule.distributions[codes[cell]];
      let sum = 0;
      let mass = 0;
      for (let at = 0; at < indices.length; at++) {
        const place = places[indices[at]];
        const value = heap[place[0] + cell] + place[1];
        if (value === -Infinity && rule.amongAllowed) continue;
        sum += probabilities[at] * value;
        mass += probabilities[at];
      }
      heap[best + cell] = mass > 0 ? sum / mass : -Infinity;
    }
    this.meter.spend(codes.length / 2);
    return this.withCommonReward();
  }

  argmax(_: InHeap, tolerance: number): Decisions {
    const { actionSets, problem, setReaders } = this;
    const { stateCount, blocking } = this.memoryLayout;
    const tableOf = (entries: Entries): DenseTable =>
      new DenseTable(problem.signature.space.sizes, blocking.order, entries);
    const choiceOf = (sets: Int32Array): DenseTable =>
      tableOf(narrowed(sets, actionSets.published.length));
    const marks = setReaders.map(({ first }) => this.markBest(first, tolerance));
    const sets = new Int32Array(stateCount);
    const mostSets = actionSets.affordableCount;
    if (setReaders.every((reader, at) => reader.extend(sets, marks[at], mostSets))) {
      return { choice: choiceOf(sets) };
    }
    const { firsts, flags } = splitMarks(actionSets, problem.actions.length, marks);
    return { choice: choiceOf(firsts), ties: flags.map(tableOf) };
  }

  protected extremes(f: Float64Array, g?: Float64Array): Range {
    const { heap, kernels } = this.processor;
    const [first, second, out] = this.memoryLayout.spares;
    heap.set(f, first);
    if (g) heap.set(g, second);
    kernels.extremes(out, first, second, g ? 1 : 0, f.length);
    return { min: heap[out], max: heap[out + 1] };
  }

  /** Completes the table `best`. */
  private withCommonReward(): Float64Array {
    const { best, common, ones, spares, tableCells } = this.memoryLayout;
    this.processor.kernels.addProduct(spares[0], best, ones, common, tableCells);
    const value = this.tableAt(spares[0]).slice();
    this.terminalCells.forEach((cell, i) => (value[cell] = this.terminalValues[i]));
    return this.withoutUnplanned(value);
  }

  /** By state: a bit for each action from `first` on that is within a tolerance of the best. */
  private markBest(first: number, tolerance: number): Int32Array {
    const { best, spares, tableCells } = this.memoryLayout;
    const { kernels } = this.processor;
    const marks = this.tableAt(spares[0]).fill(0);
    this.places.slice(first, first + ACTIONS_PER_MARK).forEach(([position, offset], bit) => {
      kernels.mark(spares[0], position, offset, best, tolerance, 1 << bit, tableCells);
      this.countPass();
    });
    for (const cell of this.terminalCells) marks[cell] = 0;
    return new Int32Array(this.withoutUnplanned(marks));
  }

  private tableAt(position: number): Float64Array {
    return this.processor.heap.subarray(position, position + this.memoryLayout.stateCount);
  }

  private countPass(): void {
    this.meter.spend(this.memoryLayout.tableCells / 32);
  }
}
