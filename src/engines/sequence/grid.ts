import type { Signature } from '../../model/signature.js';
import { stridesOf } from '../../policy/tables.js';
import type { Meter } from '../../support/meter.js';
import { cellsOf, offsetsOf } from '../dense/blocking.js';
import { type Expression, variablesIn } from './expression.js';
import { type Machine, RangeProgram } from './range-program.js';

/** Expressions of the state, over all values of the variables that they read. */
export class Grid {
  readonly count: number;
  readonly program: RangeProgram;
  private readonly signature: Signature;
  readonly variables: readonly number[];
  private readonly strides: Int32Array;

  /** @param order Of all variables in the table of states. */
  constructor(
    machine: Machine,
    private readonly order: readonly number[],
    roots: readonly Expression[],
  ) {
    const signature = (this.signature = machine.signature);
    const read = new Set(variablesIn(roots));
    this.variables = order.filter((variable) => read.has(variable));
    this.count = cellsOf(signature.space.sizes, this.variables);
    this.strides = stridesOf(signature.space.sizes, this.variables);
    this.program = new RangeProgram(machine, roots);
  }

  get work(): number {
    return this.count * this.program.work;
  }

  /** Visits the points in runs, while the program's results hold their values. */
  scan(step: number, meter: Meter, visit: (first: number, lanes: number) => void): void {
    const { program, count, signature } = this;
    for (let first = 0; first < count; first += program.lanes) {
      const lanes = Math.min(program.lanes, count - first);
      for (const { part, register } of program.leaves) {
        if (part.operation.kind !== 'state') continue;
        const { variable } = part.operation;
        fillCodes(register, lanes, first, this.strides[variable], signature.codes[variable]);
      }
      program.run(lanes, step);
      visit(first, lanes);
      meter.spend(lanes * program.work);
    }
  }

  /** The values of the first expression, by point. */
  table(step: number, meter: Meter): Float64Array {
    const table = new Float64Array(this.count);
    this.scan(step, meter, (first, lanes) =>
      table.set(this.program.results[0].subarray(0, lanes), first),
    );
    return table;
  }

  /** By cell of the table of states: its point. */
  points(): Int32Array {
    return offsetsOf(this.signature.space.sizes, this.order, this.strides);
  }
}

function fillCodes(
  register: Float64Array,
  lanes: number,
  first: number,
  stride: number,
  codes: readonly number[],
): void {
  let index = Math.floor(first / stride) % codes.length;
  let left = stride - (first % stride);
  for (let lane = 0; lane < lanes; lane++) {
    register[lane] = codes[index];
    if (--left > 0) continue;
    left = stride;
    if (++index === codes.length) index = 0;
  }
}
