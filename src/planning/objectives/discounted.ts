import { magnitudeOf } from '../../model/interval.js';
import type { Problem } from '../../problem/problem.js';
import {
  type Backup,
  type Criterion,
  logProgress,
  ROUNDING_WIDTH,
  ROUNDOFF,
  type Verdict,
} from './objective.js';

/**
 * No horizon, and a discount γ below 1. If a backup is within δ of the true one and changes no value
 * by more than r, then its values are within (γ·r + δ) / (1 − γ) of the optimum, wherever the values
 * before it came from.
 */
export class Discounted implements Criterion {
  private readonly threshold: number;
  private firstResidual?: number;
  private leastResidual = Infinity;
  private sinceLeast = 0;

  constructor(private readonly problem: Problem) {
    this.threshold = (problem.epsilon * (1 - problem.discount)) / (2 * problem.discount);
  }

  mergeWidth(magnitude: number): number {
    const { epsilon, discount } = this.problem;
    const affordable = (epsilon * (1 - discount) ** 2) / 16;
    return Math.max(4 * ROUNDOFF * magnitude, Math.min(ROUNDING_WIDTH * magnitude, affordable));
  }

  judge({ change, magnitude, rounding, merging, approximation }: Backup): Verdict {
    const { discount, epsilon, terminal } = this.problem;
    const residual = magnitudeOf(change);
    const errorBound = merging + (discount * residual + rounding) / (1 - discount);
    this.firstResidual ??= residual;
    this.sinceLeast = residual < this.leastResidual ? 0 : this.sinceLeast + 1;
    this.leastResidual = Math.min(this.leastResidual, residual);

    // A change that all states share favours no action, unless some actions end the process.
    const span = terminal
      ? Math.max(change.max, 0) - Math.min(change.min, 0)
      : change.max - change.min;
    const doubt = discount * (span + 2 * rounding) + 2 * rounding;
    // Truly equal actions can look this far apart; a wider tolerance than `affordable` costs more
    // than epsilon. Once the first is within the second, ties are kept and the policy is proven.
    const needed = doubt / (1 - discount);
    const affordable = epsilon * (1 - discount) - doubt;
    const noise = Math.max(4 * rounding, (4 * ROUNDOFF * magnitude) / (1 - discount));
    const tieTolerance = Math.min(needed, Math.max(affordable, noise));

    const isExact = residual <= this.threshold && errorBound <= epsilon;
    const isStuck = this.sinceLeast > 64 + 16 / (1 - discount);
    // Values on a grid have settled when rounding takes them back to where they were.
    const slack = this.sinceLeast > 2 ? 2 * approximation : approximation / 2;
    const isNearEnough = approximation > 0 && (residual <= slack || isStuck);
    // The bound on rounding is generous, so a residual below it may still fall a little further.
    const floor = rounding + 2 * merging;
    const isHopeless = rounding > epsilon * (1 - discount) || this.sinceLeast > 2;
    const areTiesSettled = needed <= affordable || span <= floor;
    return {
      converged: isExact || isNearEnough,
      isFinal:
        isNearEnough || isStuck || (isExact ? areTiesSettled : residual <= floor && isHopeless),
      errorBound,
      lossBound: (doubt + tieTolerance) / (1 - discount),
      tieTolerance,
      fractionDone: logProgress(this.firstResidual, this.leastResidual, this.threshold),
    };
  }
}
