import { BINARY, type BinaryOperator, UNARY, type UnaryOperator } from '../../model/operators.js';
import { simdProcessor } from '../dense/kernels.js';
import type { RangeOperation } from './range-lookups.js';

/** Eight megabytes, of which only the pages that are used take memory. */
const HEAP_CELLS = 2 ** 20;

type Kernel = (lanes: number, out: number, a: number, b: number, c: number) => void;

const BINARY_KERNELS: Partial<
  Record<BinaryOperator, readonly [name: string, isSwapped?: boolean]>
> = {
  '+': ['addRanges'],
  '*': ['multiplyRanges'],
  '/': ['divideRanges'],
  min: ['minOfRanges'],
  max: ['maxOfRanges'],
  '==': ['equalRanges'],
  '<': ['belowRanges'],
  '<=': ['atMostRanges'],
  '>': ['belowRanges', true],
  '>=': ['atMostRanges', true],
};

/** One operation on the first so many lanes of its registers. */
export type Instruction = (lanes: number) => void;

/** Arrays with a number for each lane, and the operations on them: in SIMD, where both lie in its heap. */
export class Registers {
  private readonly processor = simdProcessor(HEAP_CELLS);
  private top = 0;

  /** @param lanes An even number. */
  allocate(lanes: number): Float64Array {
    const { processor } = this;
    return processor && this.top + lanes <= HEAP_CELLS
      ? processor.heap.subarray(this.top, (this.top += lanes))
      : new Float64Array(lanes);
  }

  unary(operator: UnaryOperator, out: Float64Array, a: Float64Array): Instruction {
    const apply = UNARY[operator];
    return (
      (operator === 'negate' && this.inSimd('negateRange', out, a)) ||
      ((lanes) => {
        for (let i = 0; i < lanes; i++) out[i] = apply(a[i]);
      })
    );
  }

  binary(
    operator: BinaryOperator,
    out: Float64Array,
    a: Float64Array,
    b: Float64Array,
  ): Instruction {
    const [name, isSwapped] = BINARY_KERNELS[operator] ?? [];
    const apply = BINARY[operator];
    return (
      (name && (isSwapped ? this.inSimd(name, out, b, a) : this.inSimd(name, out, a, b))) ||
      ((lanes) => {
        for (let i = 0; i < lanes; i++) out[i] = apply(a[i], b[i]);
      })
    );
  }

  if(out: Float64Array, a: Float64Array, b: Float64Array, c: Float64Array): Instruction {
    return (
      this.inSimd('selectRanges', out, a, b, c) ??
      ((lanes) => {
        for (let i = 0; i < lanes; i++) out[i] = a[i] > 0 || a[i] < 0 ? b[i] : c[i];
      })
    );
  }

  other(operation: RangeOperation, out: Float64Array, a: Float64Array): Instruction {
    return (lanes) => operation(lanes, out, a);
  }

  private inSimd(name: string, ...registers: Float64Array[]): Instruction | undefined {
    const { processor } = this;
    if (!processor || registers.some(({ buffer }) => buffer !== processor.heap.buffer))
      return undefined;
    const kernel = (processor.kernels as unknown as Record<string, Kernel>)[name];
    const [out, a, b = 0, c = 0] = registers.map(({ byteOffset }) => byteOffset);
    return (lanes) => kernel(lanes, out, a, b, c);
  }
}
