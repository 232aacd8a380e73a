import { magnitudeOf } from '../../model/interval.js';
import type { Problem } from '../../problem/problem.js';
import {
  type Backup,
  type Criterion,
  geometricSum,
  ROUNDING_WIDTH,
  type Verdict,
} from './objective.js';

/** As many backups as the horizon has steps. Their errors add up, discounted. */
export class FiniteHorizon implements Criterion {
  private readonly affordable: number;
  private steps = 0;
  /** Bounds on the distance of the last values from the optimum, and from what the policy earns. */
  private fromOptimum = 0;
  private fromPolicy = 0;
  /** A bound holds for any number of steps left. */
  private worstError = 0;
  private worstLoss = 0;

  constructor(
    private readonly problem: Problem,
    private readonly horizon: number,
    private readonly isApproximate: boolean,
  ) {
    this.affordable = problem.epsilon / (4 * geometricSum(problem.discount, horizon));
  }

  mergeWidth(magnitude: number): number {
    return Math.min(ROUNDING_WIDTH * magnitude, this.affordable / this.horizon);
  }

  judge({ change, rounding, merging }: Backup): Verdict {
    const { discount, askedEpsilon = Infinity } = this.problem;
    const error = rounding + merging;
    const needed = 2 * (discount * this.fromOptimum + rounding);
    const noise = 8 * rounding;
    const tieTolerance = this.isApproximate
      ? noise
      : Math.min(needed, Math.max(this.affordable, noise));
    this.fromOptimum = discount * this.fromOptimum + error;
    this.fromPolicy = discount * this.fromPolicy + error + tieTolerance;
    this.worstError = Math.max(this.worstError, this.fromOptimum);
    this.worstLoss = Math.max(this.worstLoss, this.fromOptimum + this.fromPolicy);
    const unsolved = this.horizon - ++this.steps;

    // The last stage stands in for the unsolved ones, each of which could move it by the residual.
    const residual = magnitudeOf(change) + merging;
    const drift = (discount * residual + error) * geometricSum(discount, unsolved);
    const unsolvedLoss =
      2 * (residual + error + tieTolerance) * geometricSum(discount, unsolved + 1);
    return {
      converged: unsolved === 0 && (this.isApproximate || this.worstError <= askedEpsilon),
      isFinal: unsolved === 0,
      errorBound: this.worstError + drift,
      lossBound: this.worstLoss + (unsolved === 0 ? 0 : this.worstLoss + unsolvedLoss),
      tieTolerance,
      fractionDone: this.steps / this.horizon,
    };
  }
}
