import type { Signature } from '../../model/signature.js';
import { constantIn, type Expression, isChance, partsIn } from './expression.js';
import {
  binaryLoop,
  choiceLoop,
  ifLoop,
  indexLoop,
  positionLoop,
  type RangeOperation,
  tableLoop,
  unaryLoop,
} from './range-operations.js';

/** One operation on one lane takes this many units of a meter's work. */
export const LANE_WORK = 1 / 40;
/** The registers of a program take about this many numbers, so that they stay in the cache. */
const REGISTER_CELLS = 2 ** 15;
const LEAST_LANES = 32;
const MOST_LANES = 1024;

interface Instruction {
  readonly run: RangeOperation;
  readonly out: Float64Array;
  readonly a: Float64Array;
  readonly b: Float64Array;
  readonly c: Float64Array;
}

/** Evaluates expressions for many cases at once, a *lane* for each, one operation at a time. */
export class RangeProgram {
  readonly lanes: number;
  /** By root. */
  readonly results: readonly Float64Array[];
  /** What the caller fills before a run: state variables, inputs, and the outcomes of chance. */
  readonly leaves: { readonly part: Expression; readonly register: Float64Array }[] = [];
  private readonly registers = new Map<Expression, Float64Array>();
  private readonly instructions: Instruction[] = [];
  private readonly cells: Float64Array;
  private stepRegister?: Float64Array;
  private step = 0;

  constructor(
    private readonly signature: Signature,
    roots: readonly Expression[],
  ) {
    const parts = partsIn(roots, ({ operation }) => isChance(operation)).filter(
      (part) => constantIn(part) === undefined,
    );
    this.lanes = Math.max(
      LEAST_LANES,
      Math.min(MOST_LANES, Math.floor(REGISTER_CELLS / (parts.length + 1))),
    );
    this.cells = new Float64Array(parts.length * this.lanes);
    parts.forEach((part, at) => {
      this.registers.set(part, this.cells.subarray(at * this.lanes, (at + 1) * this.lanes));
      this.compile(part);
    });
    this.results = roots.map((root) => this.registerOf(root));
  }

  /** Of one lane, in the units of a meter. */
  get work(): number {
    return LANE_WORK * (this.instructions.length + 2 * this.leaves.length);
  }

  run(lanes: number, step: number): void {
    if (step !== this.step) this.stepRegister?.fill((this.step = step));
    for (const { run, out, a, b, c } of this.instructions) run(lanes, out, a, b, c);
  }

  private registerOf(part: Expression): Float64Array {
    if (!this.registers.has(part))
      this.registers.set(part, new Float64Array(this.lanes).fill(constantIn(part)!));
    return this.registers.get(part)!;
  }

  private compile(part: Expression): void {
    const { operation, operands } = part;
    const out = this.registerOf(part);
    const emit = (
      run: RangeOperation,
      a: Float64Array,
      b: Float64Array = a,
      c: Float64Array = a,
    ): void => void this.instructions.push({ run, out, a, b, c });
    const operand = (at: number): Float64Array => this.registerOf(operands[at]);
    switch (operation.kind) {
      case 'step':
        this.stepRegister = out;
        return;
      case 'unary':
        return emit(unaryLoop(operation.operator), operand(0));
      case 'binary':
        for (let at = 1; at < operands.length; at++)
          emit(binaryLoop(operation.operator), at === 1 ? operand(0) : out, operand(at));
        return;
      case 'if':
        return emit(ifLoop, operand(0), operand(1), operand(2));
      case 'index':
        return emit(indexLoop(this.signature, operation.slot), operand(0));
      case 'select': {
        const entries = operands.slice(1);
        const table = entries.map(constantIn);
        emit(positionLoop(operation.keys, entries.length - 1), operand(0));
        if (table.every((value) => value !== undefined))
          return emit(tableLoop(Float64Array.from(table)), out);
        return emit(choiceLoop(entries.map((entry) => this.registerOf(entry))), out);
      }
      default:
        this.leaves.push({ part, register: out });
    }
  }
}
