import type { Kernels } from './kernels.js';
import type { StepShape } from './blocking.js';

/** One step for the conditioned actions that have had the same effects so far. */
export interface Branch {
  /** Where its weights start, and by variable how far one step of an outer value moves that. */
  readonly weights: number;
  readonly strides: Int32Array;
  readonly children: readonly Branch[];
  /** After the last step: the position of its table. */
  readonly result: number;
}

/** All the sums of a backup. It is plain data, so that another thread can follow it too. */
export interface Program {
  readonly sizes: Int32Array;
  readonly steps: readonly StepShape[];
  readonly roots: readonly Branch[];
  /** The position of the next step's values, with the variables in the order of the steps. */
  readonly input: number;
  /** Threads share out the sums of this step, each with all that follows from it. */
  readonly sharedStep: number;
}

/** The room that a thread needs for the tables between the steps. */
export function scratchCells(steps: readonly StepShape[]): number {
  return steps.reduce((cells, { rows, copies, width }) => cells + even(rows * copies * width), 0);
}

export function even(cells: number): number {
  return cells + (cells % 2);
}

export interface Scheduler {
  /** Whether this thread is to do the next task of the shared step. */
  claim(): boolean;
  finish(): void;
  /** Hears of the cells that were computed, and may throw to stop the work. */
  count(cells: number): void;
}

/** Runs a program on one thread. */
export class Contraction {
  private readonly tables: number[] = [];
  private readonly state: Int32Array;

  constructor(
    private readonly program: Program,
    private readonly kernels: Kernels,
    scratch: number,
    private readonly scheduler: Scheduler,
  ) {
    this.state = new Int32Array(program.sizes.length);
    program.steps.forEach((_, step) => {
      this.tables.push(scratch + scratchCells(program.steps.slice(0, step)));
    });
  }

  run(): void {
    this.state.fill(0);
    this.descend(0, this.program.roots, this.program.input, 0);
  }

  /** @param block The number of the outer variables' joint value so far. */
  private descend(step: number, branches: readonly Branch[], input: number, block: number): void {
    const { state, scheduler } = this;
    const { sizes, steps, sharedStep } = this.program;
    const { outer } = steps[step];
    for (let i = 0; i < outer.length; i++) block *= sizes[outer[i]];
    for (let position = 0; position >= 0; block++) {
      for (let i = 0; i < branches.length; i++) {
        if (step === sharedStep && !scheduler.claim()) continue;
        this.sum(step, branches[i], input, block);
        if (step === sharedStep) scheduler.finish();
      }
      position = outer.length - 1;
      while (position >= 0 && ++state[outer[position]] === sizes[outer[position]]) {
        state[outer[position--]] = 0;
      }
    }
  }

  private sum(step: number, branch: Branch, input: number, block: number): void {
    const { state, kernels } = this;
    const { sizes, steps } = this.program;
    const { variable, rows, copies, width } = steps[step];
    const isLast = step === steps.length - 1;
    const out = isLast ? branch.result + block * copies * width : this.tables[step];
    let { weights } = branch;
    for (let at = 0; at < state.length; at++) weights += state[at] * branch.strides[at];
    if (sizes[variable] === 2) kernels.sumOutBinary(out, input, weights, rows, copies, width);
    else kernels.sumOut(out, input, weights, rows, copies, width, sizes[variable]);
    this.scheduler.count(rows * copies * width * sizes[variable]);
    if (!isLast) this.descend(step + 1, branch.children, out, block);
  }
}
