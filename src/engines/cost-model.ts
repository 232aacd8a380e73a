import { MemoryLayout } from './dense/memory-layout.js';
import type { Problem } from '../problem/problem.js';
import type { Explorer } from './reachability/explorer.js';
import { estimateSparse } from './sparse/sparse-estimate.js';

/** A sparse table solves a discounted problem outright, for the work of about this many backups. */
const SPARSE_BACKUPS = 25;
/** A guess, for where nothing tells how many backups there will be. */
const USUAL_BACKUPS = 300;
/** A value and a set of actions. */
const STAGE_BYTES_PER_STATE = 10;
/** No dense table is ready with less work than this. */
const LEAST_DENSE_SETUP = 1e5;

/** What a table would take, in the units of a meter. */
export interface Cost {
  readonly setupWork: number;
  readonly backupWork: number;
  readonly backups: number;
}

export interface DenseCost extends Cost {
  readonly memoryLayout: MemoryLayout;
}

export function workOf(cost: Cost | undefined): number {
  return cost ? cost.setupWork + cost.backups * cost.backupWork : Infinity;
}

/** Prices the tables that fit in memory. Pricing a dense one takes time, so a floor may do at first. */
export class TableCosts {
  sparse?: Cost;
  private readonly denseFloor?: Cost;
  private denseCost?: { readonly cost?: DenseCost };

  constructor(
    private readonly problem: Problem,
    private readonly count: number,
    private readonly bytesLeft: number,
    private readonly canGetHelp: boolean,
    listing?: Explorer,
  ) {
    const { signature, actions } = problem;
    if (this.fits(64 * count, count)) this.costSparse(listing);
    const cells = signature.space.count * (actions.length + 8);
    if (this.fits(8 * cells, signature.space.count)) {
      const backups = plainBackups(problem);
      this.denseFloor = { setupWork: LEAST_DENSE_SETUP, backupWork: cells / 32, backups };
    }
  }

  costSparse(listing?: Explorer): void {
    const { horizon, discount } = this.problem;
    const { bytes, ...work } = estimateSparse(this.problem, this.count, listing);
    const backups = horizon ?? (discount < 1 ? SPARSE_BACKUPS : USUAL_BACKUPS);
    this.sparse = this.fits(bytes, this.count) ? { ...work, backups } : undefined;
  }

  dense(): DenseCost | undefined {
    if (!this.denseCost) {
      const memoryLayout = this.denseFloor && MemoryLayout.of(this.problem);
      const isPossible = memoryLayout && this.fits(memoryLayout.bytes, memoryLayout.stateCount);
      const cost = isPossible && {
        memoryLayout,
        setupWork: memoryLayout.setupWork,
        backupWork: memoryLayout.backupWork(this.canGetHelp),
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
    return bytes + (this.problem.horizon ?? 1) * states * STAGE_BYTES_PER_STATE <= this.bytesLeft;
  }
}

/** About how many backups it takes without solving for the values between them. */
function plainBackups({ horizon, discount, epsilon, rewardBound, terminal }: Problem): number {
  if (horizon !== undefined || discount === 1) return horizon ?? USUAL_BACKUPS;
  const range = Math.min(rewardBound, 1e6) / (1 - discount);
  const backups = 1 + Math.max(0, Math.log(epsilon / (range + epsilon)) / Math.log(discount));
  // Without terminal states the table skips ahead, and most problems forget their start by then.
  return terminal ? backups : Math.min(backups, USUAL_BACKUPS);
}
