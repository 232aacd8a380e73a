import { DENSE, DENSE_SHARED } from '../../kernel/binaries.generated.js';
import { moduleOf, startIfSupported } from '../../kernel/module.js';

/** The inner loops of the dense table. Arrays are given by their positions in one heap of doubles. */
export interface Kernels {
  /** `out[row][copy][i] = Σ weights[value][copy][i] · input[value][row][i]`, for i below `width`. */
  sumOut(
    out: number,
    input: number,
    weights: number,
    rows: number,
    copies: number,
    width: number,
    arity: number,
  ): void;
  /** The same for two values, with the weights of the second alone. */
  sumOutBinary(
    out: number,
    input: number,
    weights: number,
    rows: number,
    copies: number,
    width: number,
  ): void;
  /** `out[i] = factor · input[sources[i]]`, where the sources are 32-bit integers. */
  gather(out: number, input: number, sources: number, factor: number, length: number): void;
  /** Writes the least and the greatest of `f − weight · g`. */
  extremes(out: number, f: number, g: number, weight: number, length: number): void;
  /** `out = base + f · g`. This and the following take an even length. */
  addProduct(out: number, base: number, f: number, g: number, length: number): void;
  /** `best = max(best, values + offset)`. */
  raise(best: number, values: number, offset: number, length: number): void;
  /** Adds `bit` to the marks where `values + offset` is within the tolerance of `best`. */
  mark(
    marks: number,
    values: number,
    offset: number,
    best: number,
    tolerance: number,
    bit: number,
    length: number,
  ): void;
}

export interface Processor {
  readonly heap: Float64Array;
  readonly kernels: Kernels;
  /** Present if a second thread can work on it. */
  readonly sharedMemory?: WebAssembly.Memory;
}

const PAGE_BYTES = 2 ** 16;
/** All that WebAssembly can address. */
export const MOST_HEAP_DOUBLES = (2 ** 32 - PAGE_BYTES) / 8;

/** Undefined where the runtime has no WebAssembly SIMD, or forbids it. */
export function simdProcessor(doubles: number, isShared = false): Processor | undefined {
  return startIfSupported(isShared ? DENSE_SHARED : DENSE, () => {
    const pages = Math.ceil((8 * doubles) / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: isShared });
    return processorOn(memory, isShared);
  });
}

export function processorOn(memory: WebAssembly.Memory, isShared: boolean): Processor {
  const code = moduleOf(isShared ? DENSE_SHARED : DENSE);
  const { exports } = new WebAssembly.Instance(code, { env: { memory } });
  const kernels = exports as unknown as Kernels;
  return {
    heap: new Float64Array(memory.buffer),
    kernels,
    sharedMemory: isShared ? memory : undefined,
  };
}
