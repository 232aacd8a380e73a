import type { Workload } from '../../engines/engine.js';
import { magnitudeOf } from '../../model/interval.js';
import { OptionError } from '../../support/errors.js';
import type { BellmanOperator } from '../bellman.js';
import { DivergenceWatch } from './divergence.js';
import {
  type Backup,
  logProgress,
  type Objective,
  type ObjectiveSetup,
  ROUNDING_WIDTH,
  USUAL_BACKUPS,
  type Verdict,
} from './objective.js';

/** The rate of convergence is measured over this many backups. */
const WINDOW = 16;
/** The estimate of the error has no proof, so it aims far below epsilon. */
const MARGIN = 1e-3;

/** Discount 1 with terminal states: the change still to come is estimated from its rate of decay. */
export class Undiscounted implements Objective {
  readonly workload: Workload = { plainBackups: USUAL_BACKUPS, isContraction: false };
  private readonly epsilon: number;
  private readonly divergence?: DivergenceWatch;
  private readonly recent: number[] = [];
  private firstResidual?: number;

  constructor({ problem, isApproximate, fixedPolicy, isUnwatched }: ObjectiveSetup) {
    if (isApproximate) {
      throw new OptionError(
        'An approximation has a proven bound only with a horizon or a discount below 1.',
      );
    }
    this.epsilon = problem.epsilon;
    if (!isUnwatched) this.divergence = new DivergenceWatch(problem.file, fixedPolicy?.subject);
  }

  mergeWidth(magnitude: number): number {
    return Math.min(ROUNDING_WIDTH * magnitude, this.epsilon * MARGIN ** 2);
  }

  judge({ change, rounding, merging }: Backup): Verdict {
    const { recent, epsilon } = this;
    const residual = magnitudeOf(change);
    this.firstResidual ??= residual;
    if (recent.push(residual) > WINDOW + 1) recent.shift();
    const rate = (residual / recent[0]) ** (1 / WINDOW);
    const toCome = residual === 0 ? 0 : residual / Math.max(1 - rate, 0);
    const isMeasured = recent.length > WINDOW;
    const converged =
      residual <= rounding + 2 * merging || (isMeasured && toCome <= MARGIN * epsilon);
    return {
      converged,
      isFinal: converged,
      errorBound: null,
      lossBound: null,
      tieTolerance: Math.max(Math.min(8 * toCome, 8 * MARGIN * epsilon), 64 * rounding),
      fractionDone: logProgress(this.firstResidual, residual, MARGIN * epsilon),
    };
  }

  betweenBackups<V>(bellman: BellmanOperator<V>, value: V, { change }: Backup): V {
    this.divergence?.check(bellman, value, magnitudeOf(change));
    return value;
  }

  /** Only if every step costs: a free loop could keep the values of a worse policy for ever. */
  allowsPolicyIteration<V>(bellman: BellmanOperator<V>): boolean {
    const { strategy } = bellman;
    const zero = strategy.zero();
    const rewards = bellman.apply(zero);
    const shift = 1 + magnitudeOf(strategy.range(rewards));
    // Only in a terminal state does the future not count.
    const shifted = bellman.apply(strategy.combine(zero, zero, () => shift));
    const ofSteps = strategy.combine(rewards, shifted, (a, b) => (b - a > shift / 2 ? a : -1));
    return strategy.range(ofSteps).max < 0;
  }
}
