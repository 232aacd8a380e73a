import { solve } from 'yalps';

/** A weight may shrink to this share of itself, and grow to this multiple. */
export const LEAST_FACTOR = 1e-3;
const MOST_FACTOR = 1e6;

/** `constant + Σ slopes[k] · factors[k] ≥ 0`, where a factor multiplies a goal's present weight. */
export interface Inequality {
  readonly constant: number;
  readonly slopes: readonly number[];
}

/** The factors that meet all inequalities with the least sum of `sizes[k] · |factors[k] − 1|`. */
export function nearestFactors(
  inequalities: readonly Inequality[],
  sizes: readonly number[],
): number[] | undefined {
  return optimise(inequalities, sizes, false);
}

/** The factors that come nearest to meeting the inequalities. */
export function leastFailingFactors(
  inequalities: readonly Inequality[],
  sizes: readonly number[],
): number[] | undefined {
  return optimise(inequalities, sizes, true);
}

/** Moving a weight counts this little beside violating an inequality. */
const PRICE_OF_MOVING = 1e-4;

function optimise(
  inequalities: readonly Inequality[],
  sizes: readonly number[],
  mayFail: boolean,
): number[] | undefined {
  // The solver's tolerance is absolute, so every row is brought to the size of 1.
  const rows = inequalities.map(({ constant, slopes }) => {
    const scale = Math.max(Math.abs(constant), ...slopes.map(Math.abs)) || 1;
    const present = slopes.reduce((sum, slope) => sum + slope, constant);
    return { min: -present / scale, slopes: slopes.map((slope) => slope / scale) };
  });
  const constraints = new Map<string, { min?: number; max?: number }>(
    rows.map(({ min }, row) => [`row ${row}`, { min }]),
  );
  const variables = new Map<string, Map<string, number>>();
  const price = (mayFail ? PRICE_OF_MOVING : 1) / Math.max(...sizes);
  sizes.forEach((size, goal) => {
    for (const [name, sign, max] of [
      [`up ${goal}`, 1, MOST_FACTOR - 1],
      [`down ${goal}`, -1, 1 - LEAST_FACTOR],
    ] as const) {
      const column = new Map(rows.map(({ slopes }, row) => [`row ${row}`, sign * slopes[goal]]));
      variables.set(name, column.set('cost', price * size).set(name, 1));
      constraints.set(name, { max });
    }
  });
  if (mayFail)
    variables.set('failure', new Map(rows.map((_, row) => [`row ${row}`, 1])).set('cost', 1));

  const solution = solve(
    { direction: 'minimize', objective: 'cost', constraints, variables },
    { precision: 1e-11 },
  );
  if (solution.status !== 'optimal') return undefined;
  const values = new Map(solution.variables);
  return sizes.map((_, goal) => {
    const factor = 1 + (values.get(`up ${goal}`) ?? 0) - (values.get(`down ${goal}`) ?? 0);
    return Math.max(factor, LEAST_FACTOR);
  });
}
