import type { Meter } from '../support/meter.js';

/** How many earlier backups are combined with the last. The loops below are written out for five. */
const MEMORY = 5;
/** Keeps the equations solvable when the changes are nearly parallel. */
const RIDGE = 1e-7;
/** For one state, in the units of a meter. */
export const ANDERSON_WORK = 0.15;
export const ANDERSON_BYTES = 32 + 8 * MEMORY;

/**
 * Anderson acceleration (Walker and Ni, SIAM Journal on Numerical Analysis 49, 2011): the combination
 * of the last few backups whose changes cancel best. While the policy stays the same that is a Krylov
 * method, and needs several times fewer backups. It is only a guess, which the next backup measures.
 */
export class Anderson {
  private readonly output: Float64Array;
  private readonly change: Float64Array;
  /**
   * Rings of the differences between successive backups, of their outputs and of their changes. Single
   * precision is enough for these, and halves the memory that each pass reads.
   */
  private readonly outputSteps: Float32Array[];
  private readonly changeSteps: Float32Array[];
  /** Inner products of the changes' differences: with each other, and with the last change. */
  private readonly products = Array.from({ length: MEMORY }, () => new Float64Array(MEMORY));
  private readonly withChange = new Float64Array(MEMORY);
  /** Taken in turn, since the input of the last backup must outlive the next one. Fresh memory is slow. */
  private readonly results: Float64Array[];
  private count = 0;

  constructor(
    states: number,
    private readonly meter: Meter,
  ) {
    [this.output, this.change] = [new Float64Array(states), new Float64Array(states)];
    this.results = [this.output.slice(), this.output.slice()];
    [this.outputSteps, this.changeSteps] = [0, 1].map(() =>
      this.products.map(() => new Float32Array(states)),
    );
  }

  /**
   * @param tail What a change that all states share comes to in all later backups, relative to itself.
   * That part is then extrapolated, and left out of the combination. 0 if there is no such rule.
   */
  next(input: Float64Array, backedUp: Float64Array, tail: number): Float64Array {
    const { products, withChange, output } = this;
    const newest = this.count % MEMORY;
    this.meter.spend(ANDERSON_WORK * output.length);
    const sums = this.record(
      input,
      backedUp,
      tail > 0 ? meanChange(input, backedUp) : 0,
      tail,
      newest,
    );
    // The first backup has nothing to differ from.
    if (this.count++ === 0)
      for (const ring of [this.outputSteps, this.changeSteps]) ring[0].fill(0);
    else {
      for (let at = 0; at < MEMORY; at++) {
        products[at][newest] = products[newest][at] = sums[at];
        withChange[at] = at === newest ? sums[MEMORY] : withChange[at] + sums[at];
      }
    }
    const weights = solve(products, withChange);
    const result = weights.every(Number.isFinite) && this.combine(weights);
    return result || output.slice();
  }

  /** Returns the products of the newest difference with all five, and then with the change. */
  private record(
    input: Float64Array,
    backedUp: Float64Array,
    shared: number,
    tail: number,
    newest: number,
  ): number[] {
    const { output, change } = this;
    const [outputStep, changeStep] = [this.outputSteps[newest], this.changeSteps[newest]];
    const [a, b, c, d, e] = this.changeSteps;
    let [withA, withB, withC, withD, withE, withChange] = [0, 0, 0, 0, 0, 0];
    for (let state = 0; state < output.length; state++) {
      const now = backedUp[state] - input[state] - shared;
      const reached = backedUp[state] + tail * shared;
      const step = Math.fround(now - change[state]);
      changeStep[state] = step;
      outputStep[state] = reached - output[state];
      change[state] = now;
      output[state] = reached;
      withA += step * a[state];
      withB += step * b[state];
      withC += step * c[state];
      withD += step * d[state];
      withE += step * e[state];
      withChange += step * now;
    }
    return [withA, withB, withC, withD, withE, withChange];
  }

  private combine([u, v, w, x, y]: readonly number[]): Float64Array {
    const [a, b, c, d, e] = this.outputSteps;
    const { output } = this;
    const result = this.results[this.count % 2];
    for (let state = 0; state < result.length; state++) {
      result[state] =
        output[state] - (u * a[state] + v * b[state] + w * c[state] + x * d[state] + y * e[state]);
    }
    return result;
  }
}

/** Gaussian elimination, which needs no pivoting on a matrix of inner products. */
function solve(matrix: readonly Float64Array[], right: Float64Array): number[] {
  const rows = matrix.map((row, i) => [
    ...row.map((entry, j) => (i === j ? entry * (1 + RIDGE) || 1 : entry)),
    right[i],
  ]);
  rows.forEach((pivot, i) => {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[i] / pivot[i];
      pivot.forEach((entry, j) => (row[j] -= factor * entry));
    }
  });
  return rows.map((row, i) => row[right.length] / row[i]);
}

function meanChange(input: Float64Array, output: Float64Array): number {
  let sum = 0;
  for (let state = 0; state < input.length; state++) sum += output[state] - input[state];
  return sum / input.length;
}
