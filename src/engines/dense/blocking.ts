import type { Elimination } from './elimination-order.js';

/*
 * A backup sums out one next value at a time. Each step takes in the present variables that its
 * effects read, so its table is over the next values still to come and the present ones so far.
 *
 * The first present variables are *outer*: the steps loop over their values, depth first, and so
 * never hold them in a table. The rest are *inner*, and a table is laid out as
 *
 *   [next values still to come][inner variables, the newest slowest]
 *
 * with as many inner variables as keep it within the processor's cache.
 */

const BLOCK_CELLS = 1 << 13;

export interface StepShape {
  readonly variable: number;
  /** The present variables that this step takes in. */
  readonly outer: readonly number[];
  /** All inner variables so far, the slowest first. */
  readonly inner: readonly number[];
  /** Its table is `rows · copies · width`: next values to come, new inner ones, old inner ones. */
  readonly rows: number;
  readonly copies: number;
  readonly width: number;
}

export interface Blocking {
  readonly steps: readonly StepShape[];
  /** Of the variables in a finished table, the slowest first. */
  readonly order: readonly number[];
}

export function blockingOf(
  sizes: Int32Array,
  elimination: Elimination,
  blockCells = BLOCK_CELLS,
): Blocking {
  const variables = [...sizes.keys()];
  let read = 0;
  const arrivals = elimination.order.map((variable, step) => {
    // Variables that no effect reads still have their place in the result.
    const fresh = (step === sizes.length - 1 ? -1 : elimination.parents[variable]) & ~read;
    read |= fresh;
    return variables.filter((at) => (fresh >> at) & 1);
  });
  for (let outerCount = 0; ; outerCount++) {
    const outer = arrivals.flat().slice(0, outerCount);
    let inner: number[] = [];
    const steps = elimination.order.map((variable, step): StepShape => {
      const width = cellsOf(sizes, inner);
      inner = [...arrivals[step].filter((at) => !outer.includes(at)), ...inner];
      return {
        variable,
        outer: arrivals[step].filter((at) => outer.includes(at)),
        inner,
        rows: cellsOf(sizes, elimination.order.slice(step + 1)),
        copies: cellsOf(sizes, inner) / width,
        width,
      };
    });
    const fits = ({ rows, copies, width, inner }: StepShape): boolean =>
      inner.length <= 1 || rows * copies * width <= blockCells;
    if (steps.every(fits)) return { steps, order: [...outer, ...inner] };
  }
}

export function cellsOf(sizes: Int32Array, variables: readonly number[]): number {
  return variables.reduce((cells, variable) => cells * sizes[variable], 1);
}

/** For each cell of a table in this order, the sum of its variables' values times their strides. */
export function offsetsOf(
  sizes: Int32Array,
  order: readonly number[],
  strides: Int32Array,
): Int32Array {
  const offsets = new Int32Array(cellsOf(sizes, order));
  let filled = 1;
  for (let position = order.length - 1; position >= 0; position--) {
    const variable = order[position];
    const end = filled * sizes[variable];
    const stride = strides[variable];
    for (let cell = filled; cell < end; cell++) offsets[cell] = offsets[cell - filled] + stride;
    filled = end;
  }
  return offsets;
}
