import type { Workload } from '../../engines/engine.js';
import { magnitudeOf } from '../../model/interval.js';
import type { BellmanOperator } from '../bellman.js';
import {
  type Backup,
  geometricSum,
  type Objective,
  type ObjectiveSetup,
  ROUNDING_WIDTH,
  type Verdict,
} from './objective.js';

/**
 * Backward induction (Puterman 1994, section 4.5): a backup for each step of the horizon. It is exact
 * but for rounding and merging, and a backup passes on the error of its input times the discount.
 */
export class FiniteHorizon implements Objective {
  readonly workload: Workload;
  /** A tolerance for ties that costs a quarter of epsilon over all the steps. */
  private readonly affordable: number;
  private steps = 0;
  /** Bounds on the distance of the last values from the optimum, and from what the policy earns. */
  private fromOptimum = 0;
  private fromPolicy = 0;
  /** A bound holds for any number of steps left. */
  private worstError = 0;
  private worstLoss = 0;

  constructor(
    private readonly setup: ObjectiveSetup,
    private readonly horizon: number,
  ) {
    const { problem } = setup;
    this.workload = { stageCount: horizon, plainBackups: horizon, isContraction: false };
    this.affordable = problem.epsilon / (4 * geometricSum(problem.discount, horizon));
  }

  mergeWidth(magnitude: number): number {
    return Math.min(ROUNDING_WIDTH * magnitude, this.affordable / this.horizon);
  }

  judge({ change, magnitude, rounding, merging }: Backup): Verdict {
    const { discount, askedEpsilon = Infinity, staging, rewardBound } = this.setup.problem;
    const { isApproximate } = this.setup;
    const error = rounding + merging;
    // Each of two equal actions can be off by the error of the input, discounted, and by δ.
    const needed = 2 * (discount * this.fromOptimum + rounding);
    // Differences this small are rounding. The tolerance enters the bound on the loss, whatever it is.
    const noise = 8 * rounding;
    const tieTolerance = isApproximate ? noise : Math.min(needed, Math.max(this.affordable, noise));
    this.fromOptimum = discount * this.fromOptimum + error;
    this.fromPolicy = discount * this.fromPolicy + error + tieTolerance;
    this.worstError = Math.max(this.worstError, this.fromOptimum);
    this.worstLoss = Math.max(this.worstLoss, this.fromOptimum + this.fromPolicy);
    const unsolved = this.horizon - ++this.steps;

    // If it stops here, the last stage stands in for the unsolved ones. One more exact backup would
    // move it by at most γ·residual + δ + m, and each further one by γ times the move before it.
    const residual = magnitudeOf(change) + merging;
    const drift = (discount * residual + error) * geometricSum(discount, unsolved);
    // Both the optimum and what the last decision rule earns can drift so, in opposite directions.
    const unsolvedLoss =
      2 * (residual + error + tieTolerance) * geometricSum(discount, unsolved + 1);
    const fractionDone = this.steps / this.horizon;
    if (staging && unsolved > 0) {
      // Other steps have other formulas, so all that is known of them is the size of their rewards.
      const most = rewardBound * geometricSum(discount, this.horizon + 1);
      const [errorBound, lossBound] =
        most < Infinity ? [most + magnitude + merging, 2 * most] : [null, null];
      return {
        converged: false,
        isFinal: false,
        errorBound,
        lossBound,
        tieTolerance,
        fractionDone,
      };
    }
    return {
      converged: unsolved === 0 && (isApproximate || this.worstError <= askedEpsilon),
      isFinal: unsolved === 0,
      errorBound: this.worstError + drift,
      lossBound: this.worstLoss + (unsolved === 0 ? 0 : this.worstLoss + unsolvedLoss),
      tieTolerance,
      fractionDone,
    };
  }

  betweenBackups<V>(_: BellmanOperator<V>, value: V): V {
    return value;
  }

  /** Improving the stages from the last step back is what the backups do already. */
  allowsPolicyIteration(): boolean {
    return false;
  }
}
