import type { Meter } from '../../support/meter.js';

/** A whole constant plus whole multiples of unknowns. As an inequality, it says that this is 0 or more. */
export interface Linear {
  readonly constant: number;
  /** By the number of the unknown. None is 0. */
  readonly weights: ReadonlyMap<number, number>;
}

/** Two products of such numbers add up exactly. */
export const LARGEST_COEFFICIENT = 2 ** 26;

export function linear(constant: number, unknown?: number): Linear {
  return { constant, weights: new Map(unknown === undefined ? [] : [[unknown, 1]]) };
}

/** `p * a + q * b + offset` */
export function combined(p: number, a: Linear, q: number, b: Linear, offset: number = 0): Linear {
  const weights = new Map<number, number>();
  if (p !== 0) for (const [unknown, weight] of a.weights) weights.set(unknown, p * weight);
  for (const [unknown, weight] of b.weights) {
    const sum = (weights.get(unknown) ?? 0) + q * weight;
    if (sum === 0) weights.delete(unknown);
    else weights.set(unknown, sum);
  }
  return { constant: p * a.constant + q * b.constant + offset, weights };
}

export function isSmall({ constant, weights }: Linear): boolean {
  for (const weight of weights.values()) if (Math.abs(weight) > LARGEST_COEFFICIENT) return false;
  return Math.abs(constant) <= LARGEST_COEFFICIENT;
}

/**
 * True only if no whole numbers meet all the inequalities. This is Fourier-Motzkin elimination, with
 * each row rounded as whole numbers allow. Rows that grow too large are left out, which is sound.
 */
export function areContradictory(inequalities: readonly Linear[], meter: Meter): boolean {
  let rows = inequalities;
  for (;;) {
    const signs = new Map<number, [above: number, below: number]>();
    for (const { constant, weights } of rows) {
      if (weights.size === 0 && constant < 0) return true;
      meter.spend(1 + weights.size);
      for (const [unknown, weight] of weights) {
        if (!signs.has(unknown)) signs.set(unknown, [0, 0]);
        signs.get(unknown)![Number(weight < 0)]++;
      }
    }
    let [next, least] = [-1, Infinity];
    for (const [unknown, counts] of signs) {
      const growth = counts[0] * counts[1] - counts[0] - counts[1];
      if (growth < least) [next, least] = [unknown, growth];
    }
    if (next < 0) return false;
    rows = without(next, rows, meter);
  }
}

function without(unknown: number, rows: readonly Linear[], meter: Meter): Linear[] {
  const weightIn = ({ weights }: Linear): number => weights.get(unknown) ?? 0;
  const kept = rows.filter((row) => weightIn(row) === 0 && row.weights.size > 0);
  const uppers = rows.filter((row) => weightIn(row) < 0);
  for (const lower of rows) {
    for (const upper of weightIn(lower) > 0 ? uppers : []) {
      meter.spend(lower.weights.size + upper.weights.size);
      const row = rounded(combined(-weightIn(upper), lower, weightIn(lower), upper));
      if (isSmall(row)) kept.push(row);
    }
  }
  return kept;
}

function rounded(row: Linear): Linear {
  if (row.weights.size === 0) return linear(Math.sign(row.constant));
  let divisor = 0;
  for (const weight of row.weights.values()) {
    for (let rest = Math.abs(weight); rest > 0;) [divisor, rest] = [rest, divisor % rest];
  }
  if (divisor === 1) return row;
  const weights = new Map(Array.from(row.weights, ([at, weight]) => [at, weight / divisor]));
  return { constant: Math.floor(row.constant / divisor), weights };
}
