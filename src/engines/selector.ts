import { Allowance, type Cap, NO_CAP, Overrun } from '../support/budget.js';
import { type Cost, TableCosts, workOf } from './cost-model.js';
import type { EngineSetup, EngineTrial, RunningEngine } from './engine.js';
import { startSpudd } from './symbolic/spudd.js';
import { startTable } from './table-engine.js';

/** A table that takes no more than this, a few hundredths of a second, needs no rival. */
const QUICK_WORK = 5e5;
/** Where their number is not known, diagrams are expected to need at least this many more backups. */
const LEAST_BACKUPS_TO_COME = 10;
/** Compiling diagrams may take this share of a table's whole work. */
const COMPILING_SHARE = 0.2;

/**
 * Chooses the engine. What a table costs can be worked out beforehand, and what diagrams cost cannot.
 * So unless a table is quick, diagrams get a trial, which ends as soon as one backup shows that the
 * table would finish first. All costs are counted work, never time, so the choice is repeatable.
 */
export function selectEngine(setup: EngineSetup): RunningEngine {
  if (setup.isApproximate) return startSpudd(setup, 'Approximation works on diagrams.');
  const costs = new TableCosts(setup);
  if (workOf(costs.floor()) <= QUICK_WORK && workOf(costs.cheapest()) <= QUICK_WORK) {
    return startTable(setup, costs, 'The problem is small');
  }
  if (!costs.floor()) return startSpudd(setup, 'No table of the states would fit in memory.');
  return new DiagramTrial(setup, costs).start();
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
    const { stageCount } = this.setup.workload;
    const toCome = stageCount
      ? stageCount - backupsSoFar
      : Math.max(LEAST_BACKUPS_TO_COME, 2 * backupsSoFar);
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
