import type { Model } from '../../model/model.js';
import type { PlanOptions } from '../../planning/options.js';
import type { WarmStart } from '../../planning/solver-context.js';
import { SparseTable } from '../../policy/tables.js';
import { settingsOf } from '../../problem/problem.js';

/** A new plan may reach states that the last one did not list. They start from 0. */
class PaddedTable extends SparseTable {
  override at(state: ArrayLike<number>): number {
    return super.at(state) ?? 0;
  }
}

/**
 * Whether backups lead to the same values from any start. With a horizon the first values are part of
 * the problem, at discount 1 they can decide where the backups end, and so they can on a grid.
 */
export function isContraction(model: Model, options: PlanOptions): boolean {
  const { objective, discount, horizon } = settingsOf(model, options);
  return objective === 'total' && discount < 1 && horizon === undefined && !options.approximate;
}

export function padded({ order, value }: WarmStart): WarmStart {
  const isListed = value instanceof SparseTable;
  return { order, value: isListed ? new PaddedTable(value.states, value.entries) : value };
}
