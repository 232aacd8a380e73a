import type { Meter } from '../../support/meter.js';
import { EMPTY, type Table } from './table.js';

/** How many options, or entries of a list, take a unit of work. */
const PER_WORK = 14;
/** Value iteration ends when the changes of the values differ by this share of a reward. */
const TOLERANCE = 1e-5;

/** The steps that have multipliers. */
export interface Schedule {
  readonly discount: number;
  readonly steps: number;
  /** What follows them: the final reward, nothing, or endless steps that share their multipliers. */
  readonly then: 'final' | 'nothing' | 'endless';
  /** The most backups, for the endless steps. */
  readonly mostSweeps: number;
}

/** Solves a subproblem in which each usage is charged at its constraint's multiplier. */
export class PricedTable {
  /** Of all rewards, charges and values of the last solution. */
  size = 0;
  private values: Float64Array;
  private next: Float64Array;
  /** The values of the endless steps, kept as the start for the next multipliers. */
  private readonly endless: Float64Array;
  /** Its worth in a backup, or its chance on the way forward. */
  private readonly byRow: Float64Array;
  /** By usage: what is charged for it, and how much of it the best options take. */
  private readonly charges: Float64Array;
  private readonly used: Float64Array;
  /** By step, then by state from the first of that step: the best option. */
  private readonly best: Int32Array[] = [];
  private readonly canEnd: boolean;

  constructor(
    private readonly table: Table,
    private readonly meter: Meter,
  ) {
    const count = table.finalValues.length;
    [this.values, this.next, this.endless] = [0, 1, 2].map(() => new Float64Array(count));
    this.byRow = new Float64Array(table.rows.starts.length - 1);
    this.charges = new Float64Array(table.usages.starts.length - 1);
    this.used = new Float64Array(this.charges.length);
    this.canEnd = table.rowOf.includes(EMPTY);
  }

  /** Of one backup. */
  static workOf({ rewards, rows, usages, finalValues, readsStep, rowEnds }: Table): number {
    const entries = rewards.length + rows.indices.length + 3 * finalValues.length;
    return 2 + (entries / (readsStep ? rowEnds.length : 1) + usages.indices.length) / PER_WORK;
  }

  /**
   * At least what the members can earn together from their starts. Adds its slopes to `slopes`.
   * @param multipliers By step, then by constraint; the endless steps count as one more.
   */
  solve(
    schedule: Schedule,
    multipliers: readonly Float64Array[],
    slopes: readonly Float64Array[],
  ): number {
    const { discount, steps, then } = schedule;
    const { start, finalValues, rewardSize } = this.table;
    this.size = rewardSize;
    if (then === 'endless') this.solveEndless(schedule, multipliers[steps]);
    else if (then === 'final') this.values.set(finalValues);
    else this.values.fill(0);
    for (let step = steps - 1; step >= 0; step--) {
      this.charge(multipliers[step]);
      this.backUp(step, step, discount);
    }
    const total = start.reduce((sum, chance, state) => sum + chance * this.values[state], 0);

    this.values.fill(0).set(start);
    for (let step = 0; step < steps; step++) {
      this.advance(step, step, discount ** step);
      this.addSlopes(slopes[step]);
    }
    if (then === 'endless') this.followEndless(schedule, slopes[steps]);
    return total;
  }

  /**
   * If a backup raises no value by more than d, then its result plus γd / (1 − γ) is raised by no
   * further one (MacQueen 1966). Where a run can end, that holds only for d ≥ 0.
   */
  private solveEndless({ discount, steps, mostSweeps }: Schedule, multipliers: Float64Array): void {
    this.charge(multipliers);
    this.values.set(this.endless);
    const tolerance = TOLERANCE * this.size;
    for (let sweep = 1; ; sweep++) {
      this.backUp(Infinity, steps, discount);
      const { values, next: before } = this;
      let [least, most] = this.canEnd ? [0, 0] : [Infinity, -Infinity];
      for (let state = 0; state < values.length; state++) {
        least = Math.min(least, values[state] - before[state]);
        most = Math.max(most, values[state] - before[state]);
      }
      if (most - least > tolerance && sweep < mostSweeps) continue;
      this.endless.set(values);
      const shift = (discount * most) / (1 - discount);
      for (let state = 0; state < values.length; state++) values[state] += shift;
      this.size = Math.max(this.size, Math.abs(shift));
      return;
    }
  }

  /** Slopes only guide the search, so these need not be exact. */
  private followEndless({ discount, steps, mostSweeps }: Schedule, slopes: Float64Array): void {
    for (let sweep = 1, weight = discount ** steps; ; sweep++, weight *= discount) {
      this.advance(Infinity, steps, weight);
      const { values, next: before } = this;
      let change = 0;
      for (let state = 0; state < values.length; state++)
        change += Math.abs(values[state] - before[state]);
      if (change * discount ** sweep > 1e-4 * this.table.memberCount && sweep < mostSweeps)
        continue;
      this.advance(Infinity, steps, (weight * discount) / (1 - discount));
      return this.addSlopes(slopes);
    }
  }

  private charge(multipliers: Float64Array): void {
    const { starts, indices, amounts } = this.table.usages;
    const { charges } = this;
    let { size } = this;
    for (let usage = 0; usage < charges.length; usage++) {
      let [sum, sizes] = [0, 0];
      for (let at = starts[usage]; at < starts[usage + 1]; at++) {
        const part = amounts[at] * multipliers[indices[at]];
        sum += part;
        sizes += Math.abs(part);
      }
      charges[usage] = sum;
      if (sizes > size) size = sizes;
    }
    this.size = size;
    this.meter.spend((indices.length + charges.length) / PER_WORK);
  }

  /** The first of the states or rows of a step. Only where the step is read does each have its own. */
  private first(ends: readonly number[], step: number): number {
    return this.table.readsStep && step > 0 ? endAt(ends, step - 1) : 0;
  }

  /** @param stage Where the best options are kept. */
  private backUp(step: number, stage: number, discount: number): void {
    const { values, next, byRow, charges } = this;
    const { optionStarts, rewards, rowOf, usageOf, firstSteps, stateEnds, rowEnds } = this.table;
    const { starts, indices, amounts } = this.table.rows;
    const [firstRow, rowEnd] = [this.first(rowEnds, step), endAt(rowEnds, step)];
    byRow[EMPTY] = 0;
    for (let row = firstRow; row < rowEnd; row++) {
      let sum = 0;
      for (let at = starts[row], end = starts[row + 1]; at < end; at++)
        sum += amounts[at] * values[indices[at]];
      byRow[row] = discount * sum;
    }
    const [first, end] = [this.first(stateEnds, step), endAt(stateEnds, step)];
    if (!(this.best[stage]?.length >= end - first)) {
      this.meter.spend(end - first);
      this.best[stage] = new Int32Array(end - first);
    }
    const best = this.best[stage];
    const now = Math.min(step, 2 ** 30) | 0;
    let { size } = this;
    for (let state = first; state < end; state++) {
      let most = -Infinity;
      let chosen = 0;
      for (let at = optionStarts[state], last = optionStarts[state + 1]; at < last; at++) {
        const value = rewards[at] - charges[usageOf[at]] + byRow[rowOf[at]];
        if (value > most && firstSteps[at] <= now) {
          most = value;
          chosen = at;
        }
      }
      next[state] = most;
      best[state - first] = chosen;
      size = Math.max(size, Math.abs(most));
    }
    this.size = size;
    this.swap(starts[rowEnd] - starts[firstRow] + optionStarts[end] - optionStarts[first]);
    this.meter.spend((3 * (end - first)) / PER_WORK);
  }

  /** Takes the chances of the states, which are in `values`, one step on, and counts the usages. */
  private advance(step: number, stage: number, weight: number): void {
    const { values, next, byRow, used } = this;
    const { rowOf, usageOf, stateEnds, rowEnds } = this.table;
    const { starts, indices, amounts } = this.table.rows;
    const [firstRow, rowEnd] = [this.first(rowEnds, step), endAt(rowEnds, step)];
    const [first, end] = [this.first(stateEnds, step), endAt(stateEnds, step)];
    const best = this.best[stage];
    byRow.fill(0, firstRow, rowEnd);
    next.fill(0, this.first(stateEnds, step + 1), endAt(stateEnds, step + 1));
    for (let state = first; state < end; state++) {
      const option = best[state - first];
      byRow[rowOf[option]] += values[state];
      used[usageOf[option]] += weight * values[state];
    }
    let entries = 2 * (end - first) + rowEnd - firstRow;
    for (let row = firstRow; row < rowEnd; row++) {
      const chance = byRow[row];
      if (chance === 0) continue;
      for (let at = starts[row]; at < starts[row + 1]; at++)
        next[indices[at]] += chance * amounts[at];
      entries += starts[row + 1] - starts[row];
    }
    this.swap(entries);
  }

  private addSlopes(slopes: Float64Array): void {
    const { starts, indices, amounts } = this.table.usages;
    const { used } = this;
    for (let usage = 0; usage < used.length; usage++) {
      if (used[usage] === 0) continue;
      for (let at = starts[usage]; at < starts[usage + 1]; at++)
        slopes[indices[at]] -= used[usage] * amounts[at];
      used[usage] = 0;
    }
    this.meter.spend(used.length / PER_WORK);
  }

  private swap(entries: number): void {
    const { values } = this;
    this.values = this.next;
    this.next = values;
    this.meter.spend(2 + entries / PER_WORK);
  }
}

function endAt(ends: readonly number[], step: number): number {
  return ends[Math.min(step, ends.length - 1)];
}
