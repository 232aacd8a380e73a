/** A convex function to be made small, which need not be smooth. */
export interface ConvexProblem {
  /** Gives the value at a point, and writes a subgradient there. */
  evaluate(point: Float64Array, slopes: Float64Array): number;
  /** By coordinate: 0 or minus infinity. */
  readonly lowest: Float64Array;
  /** By coordinate: how far a step moves it for each unit of slope. 0 keeps it fixed. */
  readonly scales: Float64Array;
}

const MOST_STEPS = 3000;
/** The share of the value that the first step tries to gain. */
const FIRST_GAIN = 0.03;
/** It ends when so many steps, or fewer in few dimensions, gain less than this share of the value. */
const [PATIENCE, LEAST_GAIN] = [60, 1e-5];

/**
 * Moves a point downhill by subgradient steps: the proximal bundle method with two cuts, the newest
 * and an aggregate of all earlier ones (Kiwiel 1983).
 */
export function descend(problem: ConvexProblem, centre: Float64Array, goesOn: () => boolean): void {
  const { lowest, scales } = problem;
  const count = centre.length;
  const [direction, slopes, trial] = [0, 1, 2].map(() => new Float64Array(count));
  let value = problem.evaluate(centre, direction);
  /** How far the aggregate cut lies below the function at the centre. */
  let error = 0;
  let length = 0;
  const patience = Math.min(PATIENCE, 10 + 3 * scales.filter((scale) => scale > 0).length);
  let [marked, markedAt, misses] = [value, 0, 0];
  for (let step = 0; step < MOST_STEPS && step - markedAt < patience && goesOn(); step++) {
    if (length === 0) {
      const norm = direction.reduce((sum, slope, at) => sum + scales[at] * slope * slope, 0);
      if (!(norm > 0)) return;
      length = (FIRST_GAIN * (Math.abs(value) || 1)) / norm;
    }
    let promised = error;
    for (let at = 0; at < count; at++) {
      trial[at] = Math.max(lowest[at], centre[at] - length * scales[at] * direction[at]);
      promised += direction[at] * (centre[at] - trial[at]);
    }
    if (!(promised > 0)) return;
    const found = problem.evaluate(trial, slopes);
    if (!Number.isFinite(found)) return;
    const gain = value - found;
    let newError = gain;
    for (let at = 0; at < count; at++) newError += slopes[at] * (trial[at] - centre[at]);
    if (gain > 0) {
      error = Math.max(0, promised - gain);
      newError = misses = 0;
      value = found;
      centre.set(trial);
      length *= gain > 0.5 * promised ? 2 : 1.1;
    } else if (newError > 2 * promised && ++misses >= 2) length *= 0.7;

    // The mix of the two cuts that promises least for the next step.
    let [across, square] = [0, 0];
    for (let at = 0; at < count; at++) {
      if (centre[at] === lowest[at] && direction[at] > 0 && slopes[at] > 0) continue;
      const difference = slopes[at] - direction[at];
      across += scales[at] * difference * direction[at];
      square += scales[at] * difference * difference;
    }
    newError = Math.max(0, newError);
    const ideal = (error - newError - length * across) / (length * square);
    const share = ideal > 0 ? Math.min(1, ideal) : 0;
    for (let at = 0; at < count; at++) direction[at] += share * (slopes[at] - direction[at]);
    error += share * (newError - error);
    if (share === 0 && gain <= 0) length *= 0.5;
    if (marked - value > LEAST_GAIN * Math.abs(value)) [marked, markedAt] = [value, step];
  }
}
