import { type Formula, slotsOf } from '../../model/formula.js';
import { stridesOf } from '../../policy/tables.js';
import type { Action, Problem } from '../../problem/problem.js';
import type { Term } from '../../problem/reward-terms.js';
import { type Branch, even, type Program, scratchCells } from './contraction.js';
import { eliminationOrder, MOST_DENSE_VARIABLES } from './elimination-order.js';
import { MOST_HEAP_DOUBLES } from './kernels.js';
import { type ConditionedAction, conditioningsOf } from './conditioning.js';
import { cellsOf, type Blocking, blockingOf } from './blocking.js';
import { supportOf } from './tabulator.js';
import { CONTROL_CELLS, PRODUCTS_PER_WORK } from './parallel-scheduler.js';

const MOST_STATES = 2 ** 26;
/** Above this many products in a backup, a wider search for the order pays. */
const WIDE_SEARCH_PRODUCTS = 2e7;
const WIDE_BEAM = 64;
const THREAD_PRODUCTS = 2e7;
const SPEED_WITH_HELP = 1.7;
/** Enough tasks for two threads to end at about the same time. */
const LEAST_TASKS = 48;

/** The probabilities of one effect, as `[outer parents][value][inner variables]`. */
export interface WeightTable {
  readonly effect: Formula;
  readonly step: number;
  readonly outer: readonly number[];
  readonly position: number;
}

/** Where everything of a dense table goes in its heap, and what it will cost. It allocates nothing. */
export class MemoryLayout {
  readonly stateCount: number;
  /** The room for a table over all states. */
  readonly tableCells: number;
  readonly program: Program;
  readonly weightTables: WeightTable[] = [];
  /** By conditioned action: the position of its result. Equal ones share it. */
  readonly results: number[] = [];
  /** The positions of the values of those actions that need a table of their own. */
  readonly ownValues = new Map<number, number>();
  /** Positions in the heap: of such an action's rewards, and of the probability of each condition. */
  readonly rewardTables = new Map<number, number>();
  readonly conditionWeights = new Map<number, number>();
  readonly sources: number;
  readonly common: number;
  readonly ones: number;
  readonly best: number;
  /** Two tables for passing use, and room for two numbers. */
  readonly spares: readonly [number, number, number];
  /** One for each thread. */
  readonly scratches: readonly number[];
  heapCells = CONTROL_CELLS;

  /** Undefined if the table cannot be addressed. */
  static of(problem: Problem, blockCells?: number): MemoryLayout | undefined {
    const { sizes, count } = problem.signature.space;
    const conditionings =
      sizes.length <= MOST_DENSE_VARIABLES && count <= MOST_STATES && conditioningsOf(problem);
    if (!conditionings || count * conditionings.length > 8 * MOST_HEAP_DOUBLES) return undefined;
    let elimination = eliminationOrder(sizes, conditionings, 1);
    if (elimination.products > WIDE_SEARCH_PRODUCTS && conditionings.length < 256) {
      const wide = eliminationOrder(sizes, conditionings, WIDE_BEAM);
      if (wide.products < elimination.products) elimination = wide;
    }
    const blocking = blockingOf(sizes, elimination, blockCells);
    const memoryLayout = new MemoryLayout(problem, conditionings, blocking, elimination.products);
    return memoryLayout.heapCells <= MOST_HEAP_DOUBLES ? memoryLayout : undefined;
  }

  private constructor(
    private readonly problem: Problem,
    readonly conditionings: readonly ConditionedAction[],
    readonly blocking: Blocking,
    readonly products: number,
  ) {
    const { sizes, count } = problem.signature.space;
    this.stateCount = count;
    this.tableCells = even(count);
    const roots = this.branches(0, [...conditionings.keys()]);
    const input = this.take(count);
    this.program = {
      sizes,
      steps: blocking.steps,
      roots,
      input,
      sharedStep: this.sharedStep(roots),
    };
    problem.actions.forEach((action, index) => {
      if (isPlain(action)) return;
      this.ownValues.set(index, this.take(this.stateCount));
      this.rewardTables.set(index, this.take(count));
    });
    conditionings.forEach(({ assumptions }, conditioning) => {
      if (assumptions.length > 0) this.conditionWeights.set(conditioning, this.take(count));
    });
    this.sources = this.take(Math.ceil(count / 2));
    this.common = this.take(count);
    this.ones = this.take(count);
    this.best = this.take(count);
    this.spares = [this.take(count), this.take(count), this.take(2)];
    this.scratches = [0, 1].map(() => this.take(scratchCells(blocking.steps)));
  }

  /** The heap, and the tables outside it. */
  get bytes(): number {
    return 8 * this.heapCells + 48 * this.stateCount;
  }

  /** Whether a second thread would do more than it takes to start. */
  get wantsHelp(): boolean {
    return this.products > THREAD_PRODUCTS;
  }

  /** In the units of a meter. */
  backupWork(canGetHelp: boolean): number {
    const passes = 3 * (this.problem.actions.length + this.conditionWeights.size) + 40;
    const speed = canGetHelp && this.wantsHelp ? SPEED_WITH_HELP : 1;
    return (this.products / speed + 2 * passes * this.stateCount) / PRODUCTS_PER_WORK;
  }

  get setupWork(): number {
    const { problem } = this;
    const { sizes } = problem.signature.space;
    const workOf = (formula: Formula, action?: Action): number =>
      cellsOf(sizes, supportOf(problem, formula, action)) * (1 + Math.min(formula.cost, 400) / 4);
    const termsWork = (terms: readonly Term[], action?: Action): number =>
      terms.reduce((sum, { formula }) => sum + workOf(formula, action) + this.stateCount / 8, 0);
    return (
      this.heapCells / 8 +
      this.weightTables.reduce((sum, { effect }) => sum + workOf(effect), 0) +
      termsWork([...problem.stateReward, ...problem.sharedReward]) +
      [...this.ownValues.keys()]
        .map((index) => problem.actions[index])
        .reduce((sum, a) => sum + termsWork(a.reward, a) + (a.when ? workOf(a.when) : 0), 0)
    );
  }

  private branches(step: number, conditionings: readonly number[]): Branch[] {
    const { steps } = this.blocking;
    if (step === steps.length) return [];
    const groups = new Map<Formula, number[]>();
    for (const conditioning of conditionings) {
      const effect = this.conditionings[conditioning].effects[steps[step].variable];
      if (!groups.get(effect)?.push(conditioning)) groups.set(effect, [conditioning]);
    }
    return [...groups].map(([effect, members]) => {
      const result = step === steps.length - 1 ? this.take(this.stateCount) : 0;
      for (const conditioning of members) this.results[conditioning] = result;
      return { ...this.weights(step, effect), result, children: this.branches(step + 1, members) };
    });
  }

  private weights(step: number, effect: Formula): Pick<Branch, 'weights' | 'strides'> {
    const { sizes } = this.problem.signature.space;
    const { variable, inner, copies, width } = this.blocking.steps[step];
    const cells = (sizes[variable] === 2 ? 1 : sizes[variable]) * copies * width;
    let table = this.weightTables.find((known) => known.step === step && known.effect === effect);
    if (!table) {
      const outer = slotsOf(effect).filter((slot) => !inner.includes(slot));
      table = { effect, step, outer, position: this.take(cellsOf(sizes, outer) * cells) };
      this.weightTables.push(table);
    }
    const strides = stridesOf(sizes, table.outer).map((stride) => stride * cells);
    return { weights: table.position, strides };
  }

  private sharedStep(roots: readonly Branch[]): number {
    const { steps } = this.blocking;
    let blocks = 1;
    let branches = roots;
    for (let step = 0; ; step++, branches = branches.flatMap(({ children }) => children)) {
      blocks *= cellsOf(this.problem.signature.space.sizes, steps[step].outer);
      if (blocks * branches.length >= LEAST_TASKS || step === steps.length - 1) return step;
    }
  }

  private take(cells: number): number {
    this.heapCells += even(cells);
    return this.heapCells - even(cells);
  }
}

/** Whether an action's values are those of its one expectation, plus a constant. */
function isPlain({ when, reward, coupled }: Action): boolean {
  return (
    !when && coupled.length === 0 && reward.every(({ formula }) => formula.kind === 'constant')
  );
}
