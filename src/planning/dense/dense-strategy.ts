import type { Meter } from '../../graph/meter.js';
import { type ActionSets, NO_ACTIONS } from '../action-sets.js';
import type { OperatorStrategy } from '../operator-strategy.js';
import type { StateFunction, StateSet } from '../policy/policy-data.js';
import { DenseTable, narrowed, stridesOf } from '../policy/tables.js';
import type { Problem } from '../problem.js';
import { TableStrategy } from '../tables/table-strategy.js';
import type { Blueprint } from './blueprint.js';
import { fillHeap } from './fill-heap.js';
import { type Machine, simdMachine } from './kernels.js';
import { offsetsOf } from './layout.js';
import { plainMachine } from './plain-kernels.js';
import { Tabulator } from './tabulator.js';
import { type Assignment, Leader } from './teamwork.js';

/** Ties are marked as the bits of a double, for this many actions at a time. */
const ACTIONS_PER_MARK = 24;
/** A second thread starts in about as long as this many products take. */
const THREAD_PRODUCTS = 2e7;

/** The position in the heap of all action values of one backup. */
type Bank = number;

/** Value iteration on a table of all states, summing out one next value at a time. */
export class DenseStrategy extends TableStrategy implements OperatorStrategy<Float64Array, Bank> {
  readonly roundings: number;
  private readonly machine: Machine;
  private readonly leader: Leader;
  /** For each cell of the program's input, the cell of a value table. */
  private readonly sources: Int32Array;
  /** By action: where its values are in a bank, and a constant to add to them. */
  private readonly places: readonly (readonly [position: number, offset: number])[];
  private readonly common: Float64Array;
  /** The cells whose value no action changes: terminal states, and those that are not planned. */
  private readonly fixedCells: Int32Array;
  private readonly fixedValues: Float64Array;
  private readonly isPlanned?: Float64Array;
  private keptBank?: Bank;
  private lastInput?: Float64Array;

  /** @param startHelper Runs `assist` on another thread, where the host has one. */
  constructor(
    private readonly problem: Problem,
    private readonly blueprint: Blueprint,
    planned: StateSet | undefined,
    private readonly actionSets: ActionSets,
    private readonly meter: Meter,
    startHelper?: (assignment: Assignment) => void,
  ) {
    super();
    const { sizes } = problem.signature.space;
    const { heapCells, layout, program, scratches, stateCount } = blueprint;
    meter.reserve(blueprint.bytes);
    const wantsHelp = startHelper !== undefined && blueprint.products > THREAD_PRODUCTS;
    this.machine = simdMachine(heapCells, wantsHelp) ?? plainMachine(heapCells);
    this.leader = new Leader(program, this.machine, scratches[0], meter);
    this.roundings =
      3 * sizes.reduce((sum, size) => sum + size, 0) + 2 * blueprint.laneWeights.size;
    const inputOrder = layout.steps.map(({ variable }) => variable);
    this.sources = offsetsOf(sizes, inputOrder, stridesOf(sizes, layout.order));
    const laneOf = new Map(blueprint.lanes.map(({ action }, lane) => [action, lane]));
    this.places = problem.actions.map(({ reward }, action) =>
      blueprint.ownValues.has(action)
        ? [blueprint.ownValues.get(action)!, 0]
        : [blueprint.results[laneOf.get(action)!], reward[0]?.weight ?? 0],
    );

    const tabulator = new Tabulator(problem, meter);
    fillHeap(this.machine.heap, problem, blueprint, tabulator);
    this.common = new Float64Array(stateCount);
    tabulator.addTerms(this.common, layout.order, problem.stateReward);
    const isPlanned = (this.isPlanned = planned && this.tableOf(planned));
    const terminal = problem.terminal && tabulator.truth(problem.terminal);
    const ends =
      terminal && tabulator.offsets(terminal, layout.order).map((at) => terminal.entries[at]);
    const fixed: number[] = [];
    for (let cell = 0; (ends || isPlanned) && cell < stateCount; cell++) {
      if (ends?.[cell] === 1 || isPlanned?.[cell] === 0) fixed.push(cell);
    }
    this.fixedCells = Int32Array.from(fixed);
    this.fixedValues = Float64Array.from(fixed, (cell) =>
      isPlanned?.[cell] === 0 ? 0 : this.common[cell],
    );
    tabulator.addTerms(this.common, layout.order, problem.sharedReward);

    const memory = this.machine.sharedMemory;
    if (memory) startHelper?.({ memory, program, scratch: scratches[1] });
  }

  regress(value: Float64Array): Bank {
    const { sources } = this;
    const { heap } = this.machine;
    const { discount } = this.problem;
    const { banks, program } = this.blueprint;
    const { input } = program;
    for (let cell = 0; cell < sources.length; cell++)
      heap[input + cell] = discount * value[sources[cell]];
    const bank = banks.find((free) => free !== this.keptBank)!;
    this.leader.run(bank);
    this.lastInput = value;
    return bank;
  }

  add(bank: Bank): Bank {
    const { lanes, results, ownValues, rewardTables, laneWeights, ones, tableCells } =
      this.blueprint;
    lanes.forEach(({ action }, lane) => {
      if (!ownValues.has(action)) return;
      const own = bank + ownValues.get(action)!;
      const base = lanes[lane - 1]?.action === action ? own : rewardTables.get(action)!;
      const weights = laneWeights.get(lane) ?? ones;
      this.machine.kernels.addProduct(own, base, weights, bank + results[lane], tableCells);
      this.countPass();
    });
    return bank;
  }

  maximise(bank: Bank): Float64Array {
    const { common, fixedCells, fixedValues } = this;
    const { heap, kernels } = this.machine;
    const { tableCells } = this.blueprint;
    const best = bank + this.blueprint.best;
    heap.fill(-Infinity, best, best + tableCells);
    for (const [position, offset] of this.places) {
      kernels.raise(best, bank + position, offset, tableCells);
      this.countPass();
    }
    const value = new Float64Array(common.length);
    for (let cell = 0; cell < value.length; cell++) value[cell] = heap[best + cell] + common[cell];
    for (let i = 0; i < fixedCells.length; i++) value[fixedCells[i]] = fixedValues[i];
    return value;
  }

  argmax(bank: Bank, tolerance: number): DenseTable {
    const { actionSets, fixedCells } = this;
    const { heap, kernels } = this.machine;
    const { marks, best, stateCount, tableCells, layout } = this.blueprint;
    const sets = new Int32Array(stateCount);
    for (let first = 0; first < this.places.length; first += ACTIONS_PER_MARK) {
      heap.fill(0, marks, marks + tableCells);
      this.places.slice(first, first + ACTIONS_PER_MARK).forEach(([position, offset], bit) => {
        kernels.mark(marks, bank + position, offset, bank + best, tolerance, 1 << bit, tableCells);
        this.countPass();
      });
      for (let i = 0; i < fixedCells.length; i++) heap[marks + fixedCells[i]] = 0;
      this.extendSets(sets, first, first + ACTIONS_PER_MARK >= this.places.length);
    }
    const entries = narrowed(sets, actionSets.published.length);
    return new DenseTable(this.problem.signature.space.sizes, layout.order, entries);
  }

  load(f: StateFunction): Float64Array {
    return this.tableOf(f, this.isPlanned);
  }

  save(value: Float64Array): DenseTable {
    return new DenseTable(this.problem.signature.space.sizes, this.blueprint.layout.order, value);
  }

  /** Adds the rest of the geometric series that all states' changes have in common. */
  jump(value: Float64Array): Float64Array | undefined {
    const { isPlanned, lastInput } = this;
    const { discount, terminal } = this.problem;
    if (terminal || !lastInput) return undefined;
    const counts = (_: number, cell: number): boolean => isPlanned?.[cell] !== 0;
    const { min, max } = isPlanned
      ? this.distance(value.filter(counts), lastInput.filter(counts))
      : this.distance(value, lastInput);
    const shift = (((min + max) / 2) * discount) / (1 - discount);
    return value.map((entry, cell) => (counts(entry, cell) ? entry + shift : 0));
  }

  retain(_values: readonly Float64Array[], bank?: Bank): void {
    this.keptBank = bank;
  }

  /** Adds the marked actions, which count from `first`, to each state's set. */
  private extendSets(sets: Int32Array, first: number, isLast: boolean): void {
    const { actionSets } = this;
    const { heap } = this.machine;
    const { marks } = this.blueprint;
    const known = new Map<number, number>();
    let lastKey = -1;
    let set: number | undefined = NO_ACTIONS;
    for (let cell = 0; cell < sets.length; cell++) {
      const bits = heap[marks + cell] | 0;
      const key = sets[cell] * (1 << ACTIONS_PER_MARK) + bits;
      if (key !== lastKey) set = known.get(key);
      lastKey = key;
      if (set === undefined) {
        set = sets[cell];
        for (let bit = 0; bits >> bit; bit++)
          if ((bits >> bit) & 1) set = actionSets.with(set, first + bit);
        if (isLast) set = actionSets.publish(set);
        known.set(key, set);
      }
      sets[cell] = set;
    }
  }

  private tableOf(f: StateFunction | StateSet, isPlanned?: Float64Array): Float64Array {
    const { sizes } = this.problem.signature.space;
    const { order } = this.blueprint.layout;
    const table = new Float64Array(this.blueprint.stateCount);
    const state = new Int32Array(sizes.length);
    for (let cell = 0; cell < table.length; cell++) {
      if (isPlanned?.[cell] !== 0) table[cell] = f.at(state);
      let position = order.length - 1;
      while (position >= 0 && ++state[order[position]] === sizes[order[position]]) {
        state[order[position--]] = 0;
      }
      if ((cell & 0xfff) === 0) this.meter.spend(0x1000);
    }
    return table;
  }

  private countPass(): void {
    this.meter.spend(this.blueprint.tableCells / 32);
  }
}
