import { asGraph } from '../../policy/as-graph.js';
import type { Reach } from '../../policy/policy-data.js';
import { DenseTable, stridesOf } from '../../policy/tables.js';
import { deadEndError, type Problem } from '../../problem/problem.js';
import { forEachStart } from '../../problem/start-states.js';
import { Allowance, LimitReached } from '../../support/budget.js';
import { ANDERSON_WORK } from '../anderson.js';
import type { Cost } from '../cost.js';
import { MOST_HEAP_DOUBLES } from '../dense/kernels.js';
import type { EngineSetup, RunningEngine } from '../engine.js';
import {
  BACKUP_WORK,
  type Forecast,
  type Sequence,
  SequenceBuilder,
  STATE_BYTES,
} from './sequence-builder.js';
import { searchForwards } from './sequence-search.js';
import { SequenceStrategy } from './sequence-strategy.js';
import { SequenceTable } from './sequence-table.js';

/** Cells of the table are numbered by 32-bit integers. */
const MOST_STATES = 2 ** 26;
/** With evaluation between them, or a direct solution, a problem without a horizon takes about the work of this many. */
const BACKUPS_TO_SOLVE = 30;
/** It also passes over its values, this often for each step that the discount looks ahead, up to a limit. */
const [PASSES_PER_STEP, MOST_PASSES] = [5, 300];
/** For one state, with acceleration. */
const PASS_WORK = BACKUP_WORK.state + ANDERSON_WORK;
/** Backups of this much work in all, about a tenth of a second, are worth a second thread. */
const THREAD_WORK = 2e6;

/** A sequence of operators that is being built, for as long as that promises to pay. */
export class SequenceCandidate {
  private readonly meter: Allowance;
  private builder?: SequenceBuilder;
  private pieces?: Generator<Forecast, Sequence>;
  private forecast?: Forecast;
  private sequence?: Sequence;
  private firstSetupWork = 0;

  constructor(private readonly setup: EngineSetup) {
    this.meter = new Allowance(setup.budget);
    const { signature, actions } = setup.problem;
    const { count } = signature.space;
    if (count > MOST_STATES) return;
    const setupWork = 200 * actions.length * signature.targets.length;
    this.forecast = {
      setupWork,
      backupWork: (count * (8 + actions.length)) / 48,
      bytes: STATE_BYTES * count,
    };
  }

  /** What is still to come, as far as can be told. Undefined if it does not fit in memory. */
  get cost(): Cost | undefined {
    const { forecast } = this;
    const { workload, budget, problem } = this.setup;
    const stages = 10 * (workload.stageCount ?? 1) * problem.signature.space.count;
    if (
      !forecast ||
      forecast.bytes + stages > budget.bytesLeft ||
      forecast.bytes > 8 * MOST_HEAP_DOUBLES
    )
      return undefined;
    const backups = workload.stageCount ?? Math.min(workload.plainBackups, BACKUPS_TO_SOLVE);
    const rebuilding = problem.staging ? Math.max(forecast.setupWork, this.firstSetupWork) : 0;
    const passes = workload.isContraction
      ? Math.min(PASSES_PER_STEP / (1 - problem.discount), MOST_PASSES)
      : 0;
    const passing = (passes * PASS_WORK * problem.signature.space.count) / backups;
    const backupWork = forecast.backupWork + rebuilding + passing;
    return { setupWork: forecast.setupWork, backupWork, backups };
  }

  get isBuilt(): boolean {
    return this.sequence !== undefined;
  }

  /** Builds one more piece, after which the cost is better known. */
  advance(): void {
    const { problem } = this.setup;
    if (this.sequence) return;
    this.builder ??= new SequenceBuilder(problem, this.meter);
    this.firstSetupWork = Math.max(this.firstSetupWork, this.pieces ? this.forecast!.setupWork : 0);
    this.pieces ??= this.builder.build(problem.staging?.stepAt(1) ?? 0);
    const { done, value } = this.pieces.next();
    if (done) this.sequence = value;
    else this.forecast = value;
  }

  /** Builds the rest, whatever it takes. */
  start(cause: string): RunningEngine {
    const { setup, meter } = this;
    const { problem, actionSets, reachability } = setup;
    while (!this.sequence) {
      if (!this.cost) throw new LimitReached('memory-limit');
      this.advance();
    }
    const { backups, backupWork } = this.cost ?? { backups: 0, backupWork: 0 };
    const startHelper =
      backups * backupWork > THREAD_WORK && !problem.staging ? setup.startHelper : undefined;
    let table = new SequenceTable(this.sequence, meter, startHelper);
    let reached: Reached | undefined;
    const reach = problem.staging?.changesMoves
      ? reachability.reachOfStages()
      : reachability.reachBy((isFromStart) =>
          reachIn(problem, table, (reached = reachedIn(setup, table, isFromStart)).isReached),
        );
    const strategy = new SequenceStrategy(
      problem,
      table,
      reach.set && (reached?.isReached ?? reach.set),
      actionSets,
      meter,
      reached?.order,
    );
    let stage = 1;
    const moveTo = (stepsLeft: number): void => {
      if (stepsLeft === stage) return;
      const pieces = this.builder!.build(problem.staging!.stepAt(stepsLeft));
      let piece = pieces.next();
      while (!piece.done) piece = pieces.next();
      strategy.use((table = new SequenceTable(piece.value, meter, startHelper, table)));
      stage = stepsLeft;
    };
    const operators = this.sequence.operators.flat().length;
    const reason = `${cause}. A step is a decision and ${operators === 1 ? 'one operator' : `a sequence of ${operators} operators`} on a table.`;
    return { strategy, reach, reason, moveTo: problem.staging && moveTo };
  }
}

interface Reached {
  /** By cell. */
  readonly isReached: Uint8Array;
  /** The same cells, nearest to the start first, if there is one. */
  readonly order?: Int32Array;
}

/** Throws if one of them allows no action. */
function reachedIn(
  { problem, budget }: EngineSetup,
  table: SequenceTable,
  isFromStart: boolean,
): Reached {
  const { sizes } = problem.signature.space;
  const { layout, arrays, sequence, stateCount } = table;
  const strides = stridesOf(sizes, sequence.order);
  const isReached = new Uint8Array(stateCount).fill(Number(!isFromStart));
  let order: Int32Array | undefined;
  if (isFromStart) {
    forEachStart(problem, (state) => {
      isReached[state.reduce((cell, index, variable) => cell + index * strides[variable], 0)] = 1;
      budget.spend(1);
      return true;
    });
    order = searchForwards(layout, arrays, isReached, budget);
  }
  const { menus, starts, isTerminal } = sequence.decisions;
  for (let cell = 0; cell < stateCount; cell++) {
    if (!isReached[cell] || isTerminal[cell] || starts[menus[cell]] < starts[menus[cell] + 1])
      continue;
    throw deadEndError(
      problem,
      sizes.map((size, variable) => Math.floor(cell / strides[variable]) % size),
    );
  }
  return { isReached, order };
}

function reachIn(
  { signature }: Problem,
  { sequence }: SequenceTable,
  isReached: Uint8Array,
): Reach {
  if (!isReached.includes(0)) return { count: isReached.length };
  const set = asGraph(new DenseTable(signature.space.sizes, sequence.order, isReached));
  return { set, count: isReached.reduce((count, isIn) => count + isIn, 0) };
}
