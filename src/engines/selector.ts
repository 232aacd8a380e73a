import type { Reach } from '../policy/policy-data.js';
import type { Problem } from '../problem/problem.js';
import {
  Allowance,
  type Budget,
  type Cap,
  LimitReached,
  NO_CAP,
  Overrun,
} from '../support/budget.js';
import type { ActionSets } from './action-sets.js';
import { type Cost, TableCosts, workOf } from './cost-model.js';
import { DenseStrategy } from './dense/dense-strategy.js';
import type { Assignment } from './dense/parallel-scheduler.js';
import type { OperatorStrategy } from './operator-strategy.js';
import { type Explorer, workPerState } from './reachability/explorer.js';
import { Reachability } from './reachability/reachability.js';
import { SparseStrategy } from './sparse/sparse-strategy.js';
import { DiagramStrategy } from './symbolic/spudd.js';
import { TreeStrategy } from './symbolic/svi.js';

/** A table that takes no more than this, a few hundredths of a second, needs no rival. */
const QUICK_WORK = 5e5;
/** Without a horizon, diagrams are expected to need at least this many more backups. */
const LEAST_BACKUPS_TO_COME = 10;
/** Compiling diagrams may take this share of a table's whole work. */
const COMPILING_SHARE = 0.2;
/** A listing is given up for a dense table when it promises to take this many times as long. */
const LISTING_PATIENCE = 1.5;
/** This share of a dense table's work may go into finding out whether a sparse one is cheaper. */
const REPRICING_SHARE = 0.4;

export interface EngineOptions {
  readonly engine?: 'auto' | 'diagram' | 'tree' | 'table';
  readonly allStates?: boolean;
  readonly approximate?: number;
  readonly warmStart?: { readonly order: readonly number[]; readonly reach?: Reach };
  readonly startHelper?: (assignment: Assignment) => void;
}

/** A strategy, and why it runs. */
export interface RunningEngine {
  readonly strategy: OperatorStrategy;
  readonly reach: Reach;
  readonly reason: string;
}

/**
 * Chooses the engine. What a table costs can be worked out beforehand, and what diagrams cost cannot.
 * So unless a table is quick, diagrams get a trial, which ends as soon as one backup shows that the
 * table would finish first. All costs are counted work, never time, so the choice is repeatable.
 */
export class EngineSelector {
  readonly reachability: Reachability;
  private costs?: TableCosts;
  /** The meter of diagrams on trial. */
  private trial?: Allowance;

  constructor(
    private readonly problem: Problem,
    private readonly options: EngineOptions,
    private readonly actionSets: ActionSets,
    private readonly budget: Budget,
  ) {
    this.reachability = new Reachability(
      problem,
      options.allStates ?? false,
      actionSets,
      budget,
      options.warmStart,
    );
  }

  first(): RunningEngine {
    const { problem, reachability, budget } = this;
    const { engine = 'auto', approximate } = this.options;
    const reach = reachability.reach();
    if (engine === 'tree') {
      const strategy = new TreeStrategy(
        problem,
        reach.set,
        reachability.order,
        this.actionSets,
        budget,
      );
      return { strategy, reach, reason: 'It was asked for.' };
    }
    if (engine === 'diagram') return this.diagrams('It was asked for.');
    if (engine === 'auto' && approximate) return this.diagrams('Approximation works on diagrams.');

    const canGetHelp = this.options.startHelper !== undefined;
    const costs = new TableCosts(
      problem,
      reach.count,
      budget.bytesLeft,
      canGetHelp,
      reachability.explorer,
    );
    this.costs = costs;
    if (engine === 'table') return this.table('It was asked for');
    if (workOf(costs.floor()) <= QUICK_WORK && workOf(costs.cheapest()) <= QUICK_WORK) {
      return this.table('The problem is small');
    }
    if (!costs.floor()) return this.diagrams('No table of the states would fit in memory.');
    this.trial = new Allowance(budget);
    try {
      return this.onTrial(
        (table) => COMPILING_SHARE * workOf(table),
        () => this.diagrams('The diagrams stayed small enough to beat a table.'),
      );
    } catch (error) {
      if (!(error instanceof Overrun)) throw error;
      return this.afterTrial(0);
    }
  }

  /** Runs a backup. For diagrams on trial it throws `Overrun` if a table would finish sooner. */
  watch<T>(iterations: number, backUp: () => T): T {
    if (!this.trial) return backUp();
    const { horizon } = this.problem;
    const toCome = horizon ? horizon - iterations : Math.max(LEAST_BACKUPS_TO_COME, 2 * iterations);
    return this.onTrial(
      (table) => workOf({ ...table, backups: horizon ? toCome : table.backups }) / toCome,
      backUp,
    );
  }

  afterTrial(iterations: number): RunningEngine {
    this.trial?.release();
    this.trial = undefined;
    return this.table(`The diagrams grew too large after ${iterations} backups`);
  }

  private onTrial<T>(workAgainst: (table: Cost) => number, task: () => T): T {
    const limitsAgainst = (table?: Cost): Cap =>
      table ? { work: workAgainst(table), bytes: this.budget.bytesLeft / 2 } : NO_CAP;
    const costs = this.costs!;
    return this.trial!.within(limitsAgainst(costs.floor()), task, () =>
      limitsAgainst(costs.cheapest()),
    );
  }

  private diagrams(reason: string): RunningEngine {
    const { problem, reachability, actionSets } = this;
    const reach = reachability.reach();
    const meter = this.trial ?? this.budget;
    const strategy = new DiagramStrategy(problem, reach.set, reachability.order, actionSets, meter);
    return { strategy, reach, reason };
  }

  private table(cause: string): RunningEngine {
    const { problem, reachability, actionSets, budget } = this;
    const reach = reachability.reach();
    const costs = this.costs!;
    // Estimates of a sparse table are rough, so it is tried unless the states alone are too many.
    if (!costs.cheapest() && 64 * reach.count > budget.bytesLeft)
      throw new LimitReached('memory-limit');
    const listing = this.listingIfCheaper(costs);
    if (listing) {
      const states = listing.states!;
      return {
        strategy: new SparseStrategy(problem, listing, actionSets, budget),
        reach: { set: states, count: states.count },
        reason: `${cause}. States have few successors, so the table is sparse.`,
      };
    }
    const { startHelper } = this.options;
    return {
      strategy: new DenseStrategy(
        problem,
        costs.dense()!.memoryLayout,
        reach.set,
        actionSets,
        budget,
        startHelper,
      ),
      reach,
      reason: `${cause}. States have many successors, so the table is dense.`,
    };
  }

  private listingIfCheaper(costs: TableCosts): Explorer | undefined {
    const { reachability } = this;
    if (costs.cheapest() === costs.sparse) {
      return (
        reachability.list(LISTING_PATIENCE * workOf(costs.sparse)) ??
        reachability.list(LISTING_PATIENCE * workOf(costs.dense()))
      );
    }
    // The first states often have the most successors. A whole listing gives the true price.
    const work = REPRICING_SHARE * workOf(costs.dense());
    const leastWork = reachability.reach().count * workPerState(this.problem);
    const listing = costs.sparse && leastWork < work ? reachability.list(work) : undefined;
    if (listing) costs.costSparse(listing);
    return costs.cheapest() === costs.sparse ? listing : undefined;
  }
}
