import type { Signature } from '../../model/signature.js';
import { constantIn, type Expression, isChance, partsIn } from './expression.js';
import { choiceLoop, indexLoop, positionLoop, tableLoop } from './range-lookups.js';
import type { Instruction, Registers } from './registers.js';

/** One operation on one lane takes this many units of a meter's work. */
export const LANE_WORK = 1 / 40;
/** The registers of a program take about this many numbers, so that they stay in the cache. */
const REGISTER_CELLS = 2 ** 14;
const LEAST_LANES = 32;
const MOST_LANES = 512;

/** What all the programs of a problem share. */
export interface Machine {
  readonly signature: Signature;
  readonly registers: Registers;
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

  private stepRegister?: Float64Array;
  private step = 0;

  constructor(
    private readonly machine: Machine,
    roots: readonly Expression[],
  ) {
    const parts = partsIn(roots, ({ operation }) => isChance(operation)).filter(
      (part) => constantIn(part) === undefined,
    );
    this.lanes = Math.max(
      LEAST_LANES,
      Math.min(MOST_LANES, 2 * Math.floor(REGISTER_CELLS / (2 * parts.length + 2))),
    );
    for (const part of parts) this.compile(part);
    this.results = roots.map((root) => this.registerOf(root));
  }

  /** Of one lane, in the units of a meter. */
  get work(): number {
    return LANE_WORK * (this.instructions.length / 2 + 2 * this.leaves.length);
  }

  run(lanes: number, step: number): void {
    if (step !== this.step) this.stepRegister?.fill((this.step = step));
    for (const instruction of this.instructions) instruction(lanes);
  }

  private registerOf(part: Expression): Float64Array {
    if (!this.registers.has(part))
      this.registers.set(
        part,
        this.machine.registers.allocate(this.lanes).fill(constantIn(part) ?? 0),
      );
    return this.registers.get(part)!;
  }

  private compile(part: Expression): void {
    const { operation, operands } = part;
    const { signature, registers } = this.machine;
    const out = this.registerOf(part);
    const emit = (instruction: Instruction): void => void this.instructions.push(instruction);
    const operand = (at: number): Float64Array => this.registerOf(operands[at]);
    switch (operation.kind) {
      case 'step':
        this.stepRegister = out;
        return;
      case 'unary':
        return emit(registers.unary(operation.operator, out, operand(0)));
      case 'binary':
        for (let at = 1; at < operands.length; at++)
          emit(registers.binary(operation.operator, out, at === 1 ? operand(0) : out, operand(at)));
        return;
      case 'if':
        return emit(registers.if(out, operand(0), operand(1), operand(2)));
      case 'index':
        return emit(registers.other(indexLoop(signature, operation.slot), out, operand(0)));
      case 'select': {
        const entries = operands.slice(1);
        const table = entries.map(constantIn);
        emit(registers.other(positionLoop(operation.keys, entries.length - 1), out, operand(0)));
        const read = table.every((value) => value !== undefined)
          ? tableLoop(Float64Array.from(table))
          : choiceLoop(entries.map((entry) => this.registerOf(entry)));
        return emit(registers.other(read, out, out));
      }
      default:
        this.leaves.push({ part, register: out });
    }
  }
}
