import { magnitudeOf } from '../../model/interval.js';
import {
  type Backup,
  type Criterion,
  logProgress,
  ROUNDING_WIDTH,
  type Verdict,
} from './objective.js';

/** The rate of convergence is measured over this many backups. */
const WINDOW = 16;
/** The estimate of the error has no proof, so it aims far below epsilon. */
const MARGIN = 1e-3;

/** Discount 1 with terminal states: the change still to come is estimated from its rate of decay. */
export class Undiscounted implements Criterion {
  private readonly recent: number[] = [];
  private firstResidual?: number;

  constructor(private readonly epsilon: number) {}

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
}
