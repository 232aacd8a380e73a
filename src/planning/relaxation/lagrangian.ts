import type { Allowance } from '../../support/budget.js';
import { descend } from './descent.js';
import { plainBound } from './plain-bound.js';
import { PricedTable, type Schedule } from './priced-table.js';
import { type BoundSetup, durationOf, ROUNDING } from './setup.js';
import type { Constraint } from './subproblem.js';
import type { Table } from './table.js';

/** The most steps of a horizon that are solved, and the weight below which a step is not. */
const [MOST_STEPS, LEAST_WEIGHT] = [10_000, 1e-7];
/** Without a horizon, the most steps that get multipliers of their own. */
const MOST_OPENING_STEPS = 100;
const MOST_MULTIPLIERS = 1e6;

/** The steps that the subproblems are solved for. Infinity if they can be endless. */
export function stepsOf({ discount, horizon }: BoundSetup): number {
  if (horizon === undefined) return discount < 1 ? Infinity : MOST_OPENING_STEPS;
  const weighty = discount < 1 ? 1 + Math.log(LEAST_WEIGHT) / Math.log(discount) : Infinity;
  return Math.min(horizon, MOST_STEPS, Math.floor(weighty));
}

/**
 * The Lagrangian relaxation of weakly coupled MDPs (Hawkins 2003; Adelman and Mersereau 2008).
 *
 * Take any multipliers λ, none negative but those of equations. Let V[g,t] be values of subproblem g
 * such that, for each of its states x and each option there with reward r and usages u,
 *
 *     V[g,t](x) ≥ r − λ[t]·u + γ E V[g,t+1](x′),
 *
 * without the last term if the option ends. Let W[t](s) be their sum over g, at a state s of the model.
 * Suppose that a run is in s at step t, and takes an allowed action, or ends as s is terminal. Then each
 * subproblem has an option that agrees with it: the same move and choices, and the true values of the
 * outside variables, which `Reach` allows by then. That option's row is the true distribution of the
 * subproblem's next state, since it reads nothing else. The rewards of these options add up to at least
 * the model's, and their usages meet the constraints, so Σ λ[t]·u ≤ 0. Adding the inequalities gives
 *
 *     W[t](s) ≥ reward + γ E W[t+1](s′),
 *
 * which needs no independence between the subproblems, as expectations add. By induction no policy
 * earns more than E W[0], if W is a bound after the last step. So every λ gives a proof, and the search
 * for a good one need not be exact. A backup passes on the rounding error of its input times γ.
 */
export class Lagrangian {
  /** The least that is proven so far. */
  bound = Infinity;
  private readonly priced: readonly PricedTable[];
  /** By constraint: the sum over the subproblems of the square of their greatest usage. */
  private readonly spreads: Float64Array;
  /** The plain bound on the steps that are not solved. */
  private later?: number;

  constructor(
    private readonly setup: BoundSetup,
    private readonly tables: readonly Table[],
    private readonly constraints: readonly Constraint[],
    private readonly meter: Allowance,
  ) {
    this.priced = tables.map((table) => new PricedTable(table, meter));
    this.spreads = new Float64Array(constraints.length);
    // The last is the coordinator, whose usages only balance those of the others.
    for (const { usages, memberCount } of tables.slice(0, -1)) {
      const most = new Map<number, number>();
      usages.indices.forEach((constraint, at) =>
        most.set(constraint, Math.max(most.get(constraint) ?? 0, usages.amounts[at] ** 2)),
      );
      for (const [constraint, square] of most) this.spreads[constraint] += memberCount * square;
    }
  }

  /** Looks for multipliers: first the main ones, then all, and then all for each step. */
  tighten(mostWork: number): void {
    const { meter, constraints, setup } = this;
    const { discount, horizon } = setup;
    const deadline = meter.work + mostWork;
    const backup = this.tables.reduce((sum, table) => sum + PricedTable.workOf(table), 0);
    const mostSweeps = Math.min(20 / (1 - discount), 5000, mostWork / backup / 8);
    const steps = stepsOf(setup);
    const steady: Schedule =
      steps < Infinity
        ? { discount, steps, then: steps === horizon ? 'final' : 'nothing', mostSweeps }
        : { discount, steps: 0, then: 'endless', mostSweeps };
    const opening = Math.min(MOST_OPENING_STEPS, -3 / Math.log(discount), mostWork / backup / 100);
    const staged = steps < Infinity ? steady : { ...steady, steps: Math.ceil(opening) };
    const until = (share: number): number => meter.work + share * (deadline - meter.work);

    const shared = new Float64Array(constraints.length);
    const mains = constraints.filter(({ isMain }) => isMain).length;
    if (mains > 0) this.search(steady, shared, until(0.3), true);
    if (mains < constraints.length || mains === 0) this.search(steady, shared, until(0.25), false);
    const count = constraints.length * stagesOf(staged);
    if (count === 0 || count > MOST_MULTIPLIERS) return;
    const byStep = Float64Array.from({ length: count }, (_, at) => shared[at % shared.length]);
    if (mains > 0 && mains < constraints.length) this.search(staged, byStep, until(0.4), true);
    this.search(staged, byStep, deadline, false);
  }

  /** @param point The multipliers of each stage in turn, or one set for all. */
  private search(
    schedule: Schedule,
    point: Float64Array,
    deadline: number,
    mainOnly: boolean,
  ): void {
    const { constraints, spreads, meter } = this;
    const { discount, steps } = schedule;
    const width = constraints.length;
    const isShared = point.length === width;
    const stages = (all: Float64Array): Float64Array[] =>
      Array.from({ length: stagesOf(schedule) }, (_, stage) =>
        isShared ? all : all.subarray(stage * width, (stage + 1) * width),
      );
    const weightOf = (stage: number): number =>
      isShared ? 1 : discount ** stage / (stage === steps ? 1 - discount : 1);
    const scales = point.map((_, at) => {
      const scale = 1 / (spreads[at % width] * weightOf(Math.floor(at / width)));
      return scale < Infinity && (constraints[at % width].isMain || !mainOnly) ? scale : 0;
    });
    const lowest = point.map((_, at) => (constraints[at % width].isEquation ? -Infinity : 0));
    const evaluate = (multipliers: Float64Array, slopes: Float64Array): number => {
      meter.spend(20 + point.length / 2 + 2 * steps);
      return this.evaluate(schedule, stages(multipliers), stages(slopes.fill(0)));
    };
    descend({ evaluate, scales, lowest }, point, () => meter.work < deadline);
  }

  private evaluate(
    schedule: Schedule,
    multipliers: readonly Float64Array[],
    slopes: readonly Float64Array[],
  ): number {
    const { discount, steps, then } = schedule;
    let [total, size] = [0, 0];
    this.priced.forEach((priced, at) => {
      total += priced.solve(schedule, multipliers, slopes);
      size += priced.size * this.tables[at].memberCount;
    });
    const duration = then === 'endless' ? 1 / (1 - discount) : durationOf(discount, steps);
    const proven = total + this.rest(schedule) + ROUNDING * (duration + 1) * size;
    if (Number.isFinite(proven)) this.bound = Math.min(this.bound, proven);
    return total;
  }

  /** The most that can follow the steps that were solved. A run may have ended, and then gets 0. */
  private rest({ discount, steps, then }: Schedule): number {
    if (then !== 'nothing') return 0;
    const { horizon, parts } = this.setup;
    this.later ??= plainBound({ ...this.setup, horizon: horizon && horizon - steps });
    const most = discount ** steps * (parts.terminal ? Math.max(0, this.later) : this.later);
    return most + ROUNDING * Math.abs(most);
  }
}

function stagesOf({ steps, then }: Schedule): number {
  return steps + Number(then === 'endless');
}
