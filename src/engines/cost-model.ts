import { MemoryLayout } from './dense/memory-layout.js';
import type { EngineSetup } from './engine.js';
import type { Explorer } from './reachability/explorer.js';
import { estimateSparse } from './sparse/sparse-estimate.js';

/** Without a horizon, a sparse table is solved outright, for the work of about this many backups. */
const SPARSE_BACKUPS = 25;
/** A value and a set of actions. */
const STAGE_BYTES_PER_STATE = 10;
/** The least that a state takes in a sparse table. */
export const LISTED_STATE_BYTES = 64;
/** No dense table is ready with less work than this. */
const LEAST_DENSE_SETUP = 1e5;

/** What a table would take, in the units of a meter. */
export interface Cost {
  readonly setupWork: number;
  readonly backupWork: number;
  readonly backups: number;
}

interface DenseCost extends Cost {
  readonly memoryLayout: MemoryLayout;
}

export function workOf(cost: Cost | undefined): number {
  return cost ? cost.setupWork + cost.backups * cost.backupWork : Infinity;
}

/** The cost model of the tables that fit in memory. A dense one takes time to cost, so it has a floor. */
export class TableCosts {
  sparse?: Cost;
  private readonly denseFloor?: Cost;
  private denseCost?: { readonly cost?: DenseCost };

  private readonly count: number;
  private readonly bytesLeft: number;

  constructor(private readonly setup: EngineSetup) {
    const { problem, workload, reachability, budget } = setup;
    const { space } = problem.signature;
    this.count = reachability.reach().count;
    this.bytesLeft = budget.bytesLeft;
    if (this.fits(LISTED_STATE_BYTES * this.count, this.count))
      this.costSparse(reachability.explorer);
    const cells = space.count * (problem.actions.length + 8);
    if (this.fits(8 * cells, space.count)) {
      const backups = workload.plainBackups;
      this.denseFloor = { setupWork: LEAST_DENSE_SETUP, backupWork: cells / 32, backups };
    }
  }

  costSparse(listing?: Explorer): void {
    const { problem, workload } = this.setup;
    const { bytes, ...work } = estimateSparse(problem, this.count, listing);
    const backups = workload.stageCount ?? SPARSE_BACKUPS;
    this.sparse = this.fits(bytes, this.count) ? { ...work, backups } : undefined;
  }

  dense(): DenseCost | undefined {
    if (!this.denseCost) {
      const memoryLayout = this.denseFloor && MemoryLayout.of(this.setup.problem);
      const isPossible = memoryLayout && this.fits(memoryLayout.bytes, memoryLayout.stateCount);
      const cost = isPossible && {
        memoryLayout,
        setupWork: memoryLayout.setupWork,
        backupWork: memoryLayout.backupWork(this.setup.startHelper !== undefined),
        backups: this.denseFloor!.backups,
      };
      this.denseCost = { cost: cost || undefined };
    }
    return this.denseCost.cost;
  }

  /** No table is cheaper than this. */
  floor(): Cost | undefined {
    const dense = this.denseCost ? this.denseCost.cost : this.denseFloor;
    return workOf(dense) < workOf(this.sparse) ? dense : this.sparse;
  }

  cheapest(): Cost | DenseCost | undefined {
    if (this.floor() !== this.sparse) this.dense();
    return this.floor();
  }

  private fits(bytes: number, states: number): boolean {
    return (
      bytes + (this.setup.workload.stageCount ?? 1) * states * STAGE_BYTES_PER_STATE <=
      this.bytesLeft
    );
  }
}
