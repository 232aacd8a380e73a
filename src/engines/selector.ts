import { Allowance, type Cap, NO_CAP, Overrun } from '../support/budget.js';
import { TableCosts } from './cost-model.js';
import { type Cost, workOf } from './cost.js';
import type { EngineSetup, EngineTrial, RunningEngine } from './engine.js';
import { SequenceCandidate } from './sequence/sequence-engine.js';
import { startSpudd } from './symbolic/spudd.js';
import { startTable } from './table-engine.js';

/** A table that takes no more than this, a few hundredths of a second, needs no rival. */
const QUICK_WORK = 5e5;
/** Where their number is not known, diagrams are expected to need at least this many more backups. */
const LEAST_BACKUPS_TO_COME = 10;
/** Compiling diagrams may take this share of a table's whole work. */
const COMPILING_SHARE = 0.2;

/** A sequence of operators that takes no more than this, about a tenth of a second, needs no rival. */
const QUICK_SEQUENCE_WORK = 2e6;
/** The share of a sequence's work in which the other engines must find the reachable states. */
const SEARCH_SHARE = 0.03;
/** The same without a discount or a horizon, where a listing is solved directly and a sequence is not. */
const UNDISCOUNTED_SEARCH_SHARE = 0.25;
/** The most values that a variable has which counts as narrow. */
const NARROW = 8;
/** What the other engines take to start for a stage: in all, for an action, and for it in a state. */
const [QUICK_STAGE_WORK, STAGE_ACTION_WORK, STAGE_PAIR_WORK] = [2e4, 1e3, 20];
const LEAST_WORK = 'It promised the least work';

/**
 * Chooses the engine. What a table costs can be worked out beforehand, and what diagrams cost cannot.
 * So unless a table is quick, diagrams get a trial, which ends as soon as one backup shows that the
 * table would finish first. All costs are counted work, never time, so the choice is repeatable.
 */
export function selectEngine(setup: EngineSetup): RunningEngine {
  if (setup.isApproximate) return startSpudd(setup, 'Approximation works on diagrams.');
  const sequence = sequenceFor(setup);
  if (sequence && winsOutright(setup, sequence)) return sequence.start(LEAST_WORK);
  const costs = new TableCosts(setup, sequence);
  if (workOf(costs.floor()) <= QUICK_WORK && workOf(costs.cheapest()) <= QUICK_WORK) {
    return startTable(setup, costs, 'The problem is small');
  }
  if (!costs.floor()) return startSpudd(setup, 'No table of the states would fit in memory.');
  return new DiagramTrial(setup, costs).start();
}

/** The same, among the tables alone. */
export function selectTable(setup: EngineSetup, cause: string): RunningEngine {
  const sequence = sequenceFor(setup);
  if (sequence && winsOutright(setup, sequence)) return sequence.start(cause);
  return startTable(setup, new TableCosts(setup, sequence), cause);
}

/**
 * Where formulas read the step, the other engines start anew for each stage, and a sequence does not.
 * So it runs, unless it has far more work for all states than they would have for the reachable ones.
 */
export function selectForStages(
  setup: EngineSetup,
  cause: string = LEAST_WORK,
): RunningEngine | undefined {
  const sequence = setup.isApproximate ? undefined : sequenceFor(setup);
  if (!sequence) return undefined;
  const { problem, workload, reachability } = setup;
  const isBetter = (cost: Cost): boolean =>
    workOf(cost) <=
      workload.plainBackups * (QUICK_STAGE_WORK + problem.actions.length * STAGE_ACTION_WORK) ||
    workOf(cost) <=
      workload.plainBackups * STAGE_PAIR_WORK * reachability.reach().count * problem.actions.length;
  while (sequence.cost && isBetter(sequence.cost)) {
    if (sequence.isBuilt) return sequence.start(cause);
    sequence.advance();
  }
  return undefined;
}

/** Only with a wide variable or draw has a sequence anything that the other tables lack. */
function sequenceFor(setup: EngineSetup): SequenceCandidate | undefined {
  const { signature } = setup.problem;

  const isWide = signature.targets.some(
    ({ values }) => values.length > NARROW && typeof values[0] === 'number',
  );
  return isWide && !setup.reachability.isForOneStep ? new SequenceCandidate(setup) : undefined;
}

/**
 * The other engines need the reachable states first, and finding those may take them longer than the
 * sequence takes for everything. So they get a share of its work for that, as its forecast grows.
 */
function winsOutright(
  { reachability, workload }: EngineSetup,
  sequence: SequenceCandidate,
): boolean {
  const share =
    workload.isContraction || workload.stageCount ? SEARCH_SHARE : UNDISCOUNTED_SEARCH_SHARE;
  for (let offered = QUICK_SEQUENCE_WORK; sequence.cost; sequence.advance()) {
    const work = workOf(sequence.cost);
    if (work > offered) {
      if (reachability.reachWithin(share * work)) return false;
      offered = 3 * work;
    }
    if (sequence.isBuilt) return true;
  }
  return false;
}

class DiagramTrial implements EngineTrial {
  private readonly allowance: Allowance;

  constructor(
    private readonly setup: EngineSetup,
    private readonly costs: TableCosts,
  ) {
    this.allowance = new Allowance(setup.budget);
  }

  start(): RunningEngine {
    const reason = 'The diagrams stayed small enough to beat a table.';
    try {
      return this.capped(
        (table) => COMPILING_SHARE * workOf(table),
        () => ({ ...startSpudd(this.setup, reason, this.allowance), trial: this }),
      );
    } catch (error) {
      if (!(error instanceof Overrun)) throw error;
      return this.successor(0);
    }
  }

  watch<T>(backupsSoFar: number, backUp: () => T): T {
    const { stageCount, isContraction, plainBackups } = this.setup.workload;
    const toCome = stageCount
      ? stageCount - backupsSoFar
      : Math.max(isContraction ? LEAST_BACKUPS_TO_COME : plainBackups / 4, 2 * backupsSoFar);
    return this.capped(
      (table) => workOf({ ...table, backups: stageCount ? toCome : table.backups }) / toCome,
      backUp,
    );
  }

  successor(backupsSoFar: number): RunningEngine {
    this.allowance.release();
    return startTable(
      this.setup,
      this.costs,
      `The diagrams grew too large after ${backupsSoFar} backups`,
    );
  }

  /** The exact cost of a table takes time to find, so it is asked for only once the floor is passed. */
  private capped<T>(workAgainst: (table: Cost) => number, task: () => T): T {
    const { costs, setup } = this;
    const capAgainst = (table?: Cost): Cap =>
      table ? { work: workAgainst(table), bytes: setup.budget.bytesLeft / 2 } : NO_CAP;
    return this.allowance.within(capAgainst(costs.floor()), task, () =>
      capAgainst(costs.cheapest()),
    );
  }
}
