import type { StateList } from './state-list.js';

export type Entries = Float64Array | Uint8Array | Uint16Array | Uint32Array;

/** An entry for every state. */
export class DenseTable {
  private readonly strides: Int32Array;

  /** @param order All the variables, from the one that changes slowest along the entries. */
  constructor(
    readonly sizes: Int32Array,
    readonly order: readonly number[],
    readonly entries: Entries,
  ) {
    this.strides = stridesOf(sizes, order);
  }

  get bytes(): number {
    return this.entries.byteLength;
  }

  at(state: ArrayLike<number>): number {
    const { strides } = this;
    let index = 0;
    for (let variable = 0; variable < strides.length; variable++) {
      index += strides[variable] * state[variable];
    }
    return this.entries[index];
  }
}

/** An entry for each listed state. Only those may be asked for. */
export class SparseTable {
  constructor(
    readonly states: StateList,
    readonly entries: Entries,
  ) {}

  get bytes(): number {
    return this.entries.byteLength;
  }

  at(state: ArrayLike<number>): number {
    return this.entries[this.states.indexOf(state)];
  }
}

/** By variable: how far one step in its value moves in a table; 0 for those not in the order. */
export function stridesOf(sizes: Int32Array, order: readonly number[]): Int32Array {
  const strides = new Int32Array(sizes.length);
  order.reduceRight((stride, variable) => (strides[variable] = stride) * sizes[variable], 1);
  return strides;
}

/** The same whole numbers, all below `bound`, in the narrowest array that holds them. */
export function narrowed(entries: ArrayLike<number>, bound: number): Entries {
  if (bound <= 2 ** 8) return new Uint8Array(entries);
  return bound <= 2 ** 16 ? new Uint16Array(entries) : new Uint32Array(entries);
}
