import { StateSpace } from './state-space.js';
import { frozenVariable, type Variable } from './variable.js';

/** Arithmetic such as 0.1 + 0.2 must still find the listed value 0.3. */
const NUMBER_SLACK = 1e-9;

/**
 * Numbers everything that a formula can read.
 *
 * A *target* is what an effect sets: the n state variables, then the draws. A *slot* holds a value
 * index during one step: slots below n are the present state, and slot n + t is the outcome of
 * target t (a next value, or a draw). A *code* is the number that a value stands for in a formula:
 * itself, 0 or 1, or for a label a number that is the same in every variable.
 */
export class Signature {
  readonly variables: readonly Variable[];
  readonly draws: readonly Variable[];
  readonly targets: readonly Variable[];
  readonly space: StateSpace;
  /** The number of values, by slot. */
  readonly sizes: Int32Array;
  /** By slot, then by value index. */
  readonly codes: readonly (readonly number[])[];
  /** By code. */
  readonly labels: readonly string[];
  private readonly labelCodes = new Map<string, number>();
  private readonly indices: readonly ReadonlyMap<number, number>[];

  constructor(variables: readonly Variable[], draws: readonly Variable[] = []) {
    this.variables = Object.freeze(variables.map(frozenVariable));
    this.draws = Object.freeze(draws.map(frozenVariable));
    this.targets = [...this.variables, ...this.draws];
    this.space = new StateSpace(this.variables);
    const codes = this.targets.map(({ values }) =>
      values.map((value) => (typeof value === 'string' ? this.declare(value) : Number(value))),
    );
    const indices = codes.map((list) => new Map(list.map((code, index) => [code, index])));
    this.codes = [...codes.slice(0, variables.length), ...codes];
    this.indices = [...indices.slice(0, variables.length), ...indices];
    this.sizes = Int32Array.from(this.codes, (list) => list.length);
    this.labels = [...this.labelCodes.keys()];
  }

  outcomeSlot(target: number): number {
    return this.variables.length + target;
  }

  /** The target whose outcome a slot holds; negative for a slot of the present state. */
  targetOf(slot: number): number {
    return slot - this.variables.length;
  }

  isDraw(target: number): boolean {
    return target >= this.variables.length;
  }

  variableAt(slot: number): Variable {
    return slot < this.variables.length ? this.variables[slot] : this.targets[this.targetOf(slot)];
  }

  /** As the model file spells it: `x`, `next(x)`, or a draw's name. */
  nameOf(slot: number): string {
    const { name } = this.variableAt(slot);
    const target = this.targetOf(slot);
    return target < 0 || this.isDraw(target) ? name : `next(${name})`;
  }

  labelCode(label: string): number | undefined {
    return this.labelCodes.get(label);
  }

  /** The index of the slot's value that has this code, or -1. */
  indexOfCode(slot: number, code: number): number {
    const indices = this.indices[slot];
    const exact = indices.get(code);
    if (exact !== undefined) return exact;
    const whole = Math.round(code);
    if (Math.abs(code - whole) <= NUMBER_SLACK && indices.has(whole)) return indices.get(whole)!;
    return this.codes[slot].findIndex(
      (listed) => Math.abs(listed - code) <= NUMBER_SLACK * Math.min(1, Math.abs(listed)),
    );
  }

  private declare(label: string): number {
    if (!this.labelCodes.has(label)) this.labelCodes.set(label, this.labelCodes.size);
    return this.labelCodes.get(label)!;
  }
}
