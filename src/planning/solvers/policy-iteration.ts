import { magnitudeOf } from '../../model/interval.js';
import { stationaryPolicy, firstOf } from '../../policy/fixed/behaviour.js';
import type { FixedPolicy } from '../../policy/fixed/fixed-policy.js';
import { ValueIteration } from './value-iteration.js';
import type { OperatorStrategy } from '../../engines/operator-strategy.js';
import type { SolverContext } from '../solver-context.js';

/** At discount 1 a policy may never end. Its evaluation is dropped after this many backups. */
const FIRST_PATIENCE = 2048;

/**
 * Structured policy iteration: before each backup of the optimal values, it replaces them with
 * those of the last backup's policy. The bounds still rest on that backup alone.
 */
export class PolicyIteration {
  private isApplicable?: boolean;
  private patience = FIRST_PATIENCE;
  private pause = 0;

  constructor(
    private readonly context: SolverContext,
    private readonly optimum: ValueIteration,
    private first?: FixedPolicy,
  ) {}

  /** Whether the problem left it to plain backups. */
  get wasSkipped(): boolean {
    return this.isApplicable === false;
  }

  evaluateNextPolicy(): void {
    const { context, optimum } = this;
    if (!(this.isApplicable ??= this.applies()) || this.pause-- > 0) return;
    const fixedPolicy = this.first ?? this.greedy();
    this.first = undefined;
    if (!fixedPolicy) return;
    const from = optimum.latest && optimum.values();
    const evaluation = new ValueIteration(context, { fixedPolicy, from, isUnwatched: true });
    const most = context.problem.discount < 1 ? Infinity : this.patience;
    while (!evaluation.isFinal && evaluation.count < most) evaluation.advance();
    if (evaluation.isFinal) return optimum.continueFrom(evaluation.values());
    // Plain backups get their turn too, and they show values that never settle.
    this.pause = (4 * this.patience) / FIRST_PATIENCE;
    this.patience *= 2;
  }

  /** None when what is left to gain is no more than the doubt about ties. */
  private greedy(): FixedPolicy | undefined {
    const { optimum, context } = this;
    if (!optimum.latest) return undefined;
    const { backup, verdict } = optimum.latest;
    const doubt = 4 * (verdict.tieTolerance + backup.rounding + backup.merging);
    if (verdict.converged || magnitudeOf(backup.change) <= doubt) return undefined;
    const [{ choice: codes }] = optimum.finishStages();
    const distributions = firstOf(context.actionSets.published);
    return stationaryPolicy('The policy', { codes, distributions, amongAllowed: false });
  }

  /**
   * With a horizon, improving the stages from the last step back is what the backups do. At
   * discount 1, a loop that costs nothing could keep the values of a worse policy for ever.
   */
  private applies(): boolean {
    const { horizon, discount } = this.context.problem;
    if (horizon) return false;
    return discount < 1 || everyStepCosts(this.context.currentEngine().strategy);
  }
}

function everyStepCosts<V, Q>(strategy: OperatorStrategy<V, Q>): boolean {
  const backUp = (value: V): V => strategy.maximise(strategy.add(strategy.regress(value)));
  const zero = strategy.zero();
  const rewards = backUp(zero);
  const shift = 1 + magnitudeOf(strategy.range(rewards));
  // Only in a terminal state does the future not count.
  const shifted = backUp(strategy.combine(zero, zero, () => shift));
  const ofSteps = strategy.combine(rewards, shifted, (a, b) => (b - a > shift / 2 ? a : -1));
  return strategy.range(ofSteps).max < 0;
}
