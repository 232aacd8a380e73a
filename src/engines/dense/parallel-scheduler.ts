import type { Meter } from '../../support/meter.js';
import { Contraction, type Scheduler, type Program } from './contraction.js';
import { type Processor, processorOn } from './kernels.js';

/** Products that take as long as one unit of a meter's work. */
export const PRODUCTS_PER_WORK = 256;

// The integers at the start of a shared heap. Tasks are numbered on through all rounds, so that a
// thread that is still in an old round can claim nothing.
const ROUND = 0;
const NEXT_TASK = 1;
const FINISHED_TASKS = 2;
const FIRST_TASK = 3;
const IS_HELPER_BUSY = 4;
/** The double after them: the products of the tasks that the helper has finished in this round. */
const HELPER_PRODUCTS = 3;
export const CONTROL_CELLS = 4;

/** A helper that is not needed for this long ends, and lets go of the memory. */
const IDLE_MILLISECONDS = 2000;
const POLL_MILLISECONDS = 50;
const MORE_THAN_A_ROUND = 2 ** 29;

/** What a second thread needs; it can be posted to one. */
export interface ContractionAssignment {
  readonly memory: WebAssembly.Memory;
  readonly program: Program;
  readonly scratch: number;
}

class TaskClaimer implements Scheduler {
  task = 0;
  /** Those that the meter has not heard of. The helper has no meter, and holds those of its task. */
  private products = 0;
  private readonly doubles?: Float64Array;

  constructor(
    private readonly control?: Int32Array,
    private readonly meter?: Meter,
  ) {
    this.doubles = control && new Float64Array(control.buffer, 0, CONTROL_CELLS);
  }

  claim(): boolean {
    const task = this.task;
    this.task = (task + 1) | 0;
    if (!this.meter) this.products = 0;
    return (
      !this.control || Atomics.compareExchange(this.control, NEXT_TASK, task, this.task) === task
    );
  }

  finish(): void {
    if (!this.control) return;
    if (!this.meter) this.doubles![HELPER_PRODUCTS] += this.products;
    Atomics.add(this.control, FINISHED_TASKS, 1);
    Atomics.notify(this.control, FINISHED_TASKS);
  }

  count(products: number): void {
    this.products += products;
    if (this.products >= 1 << 16) this.spend();
  }

  /** Counts the helper's work too. Choices rest on counted work, and must not depend on who did it. */
  endRound(): void {
    if (this.doubles) {
      this.products += this.doubles[HELPER_PRODUCTS];
      this.doubles[HELPER_PRODUCTS] = 0;
    }
    this.spend();
  }

  private spend(): void {
    if (!this.meter) return;
    const work = this.products / PRODUCTS_PER_WORK;
    this.products = 0;
    this.meter.spend(work);
  }
}

/** Runs a program, and gives a second thread whatever tasks it asks for first. */
export class ParallelContraction {
  private readonly control?: Int32Array;
  private readonly claimer: TaskClaimer;
  private readonly contraction: Contraction;
  private isInRound = false;

  constructor(
    program: Program,
    { kernels, sharedMemory }: Processor,
    scratch: number,
    private readonly meter: Meter,
  ) {
    this.control = sharedMemory && new Int32Array(sharedMemory.buffer);
    this.claimer = new TaskClaimer(this.control, meter);
    this.contraction = new Contraction(program, kernels, scratch, this.claimer);
  }

  run(): void {
    const { control, claimer } = this;
    if (!control) {
      this.contraction.run();
      return claimer.endRound();
    }
    // After a round that was stopped, the helper may still be writing: take its tasks away, and wait.
    if (this.isInRound) {
      claimer.task = (claimer.task + MORE_THAN_A_ROUND) | 0;
      Atomics.store(control, NEXT_TASK, claimer.task);
      Atomics.wait(control, IS_HELPER_BUSY, 1);
      Atomics.store(control, FINISHED_TASKS, claimer.task);
    }
    this.isInRound = true;
    Atomics.store(control, FIRST_TASK, claimer.task);
    Atomics.add(control, ROUND, 1);
    Atomics.notify(control, ROUND);
    this.contraction.run();
    for (let finished; (finished = Atomics.load(control, FINISHED_TASKS)) !== claimer.task;) {
      Atomics.wait(control, FINISHED_TASKS, finished, POLL_MILLISECONDS);
      this.meter.poll();
    }
    this.isInRound = false;
    claimer.endRound();
  }
}

/** The whole life of a second thread. */
export function helpWithContraction({ memory, program, scratch }: ContractionAssignment): void {
  const control = new Int32Array(memory.buffer);
  const claimer = new TaskClaimer(control);
  const contraction = new Contraction(program, processorOn(memory, true).kernels, scratch, claimer);
  for (let round = 0; Atomics.wait(control, ROUND, round, IDLE_MILLISECONDS) !== 'timed-out';) {
    round = Atomics.load(control, ROUND);
    Atomics.store(control, IS_HELPER_BUSY, 1);
    claimer.task = Atomics.load(control, FIRST_TASK);
    contraction.run();
    Atomics.store(control, IS_HELPER_BUSY, 0);
    Atomics.notify(control, IS_HELPER_BUSY);
  }
}
