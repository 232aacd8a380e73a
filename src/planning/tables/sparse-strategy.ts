import type { Address } from '../../kernel/exports.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Meter } from '../../kernel/meter.js';
import type { Range } from '../../model/interval.js';
import type { ActionSets } from '../action-sets.js';
import type { OperatorStrategy } from '../operator-strategy.js';
import type { StateFunction } from '../policy/policy-data.js';
import type { StateList } from '../policy/state-list.js';
import { narrowed, SparseTable } from '../policy/tables.js';
import type { Problem } from '../problem.js';
import type { Explorer } from '../reach/explorer.js';
import { TableStrategy } from './table-strategy.js';

/** A jump solves the problem itself, so it is worth many backups. */
const JUMP_BACKUPS = 50;

/** Value iteration over listed states. The values of the actions are a bank in the kernel. */
export class SparseStrategy
  extends TableStrategy
  implements OperatorStrategy<Float64Array, Address>
{
  readonly roundings: number;
  private readonly kernel: Kernel;
  private readonly states: StateList;
  private readonly input: Address;
  private readonly operand: Address;
  private readonly bank: Address;

  /** @param listing It must be finished. */
  constructor(
    private readonly problem: Problem,
    listing: Explorer,
    private readonly actionSets: ActionSets,
    private readonly meter: Meter,
  ) {
    super();
    const { longestRow } = listing.census;
    // One for each sum along a row, and a product of as many factors as the row has bits.
    this.roundings = longestRow + 4 * Math.log2(longestRow + 1);
    this.kernel = listing.kernel;
    this.states = listing.states!;
    meter.reserve(32 * this.states.count);
    const core = this.kernel.exports;
    this.input = core.newValues();
    this.operand = core.newValues();
    this.bank = core.newBank();
  }

  regress(value: Float64Array): Address {
    const { bank } = this;
    this.valuesAt(this.input).set(value);
    this.kernel.exports.regressRows(this.input, this.problem.discount, bank);
    return bank;
  }

  /** Choices share rows, so their rewards are added only as `maximise` and `argmax` read them. */
  add(bank: Address): Address {
    return bank;
  }

  maximise(bank: Address): Float64Array {
    return this.valuesAt(this.kernel.exports.maximiseChoices(bank)).slice();
  }

  argmax(bank: Address, tolerance: number): { choice: SparseTable } {
    const { kernel, states } = this;
    const sets = kernel.ints(kernel.exports.bestChoices(bank, tolerance), states.count);
    return { choice: new SparseTable(states, narrowed(sets, this.actionSets.published.length)) };
  }

  load(f: StateFunction): Float64Array {
    const { states } = this;
    const state = new Int32Array(states.sizes.length);
    return new Float64Array(states.count).map((_, index) => {
      this.meter.spend(2);
      return f.at(states.stateAt(index, state));
    });
  }

  zero(): Float64Array {
    return new Float64Array(this.states.count);
  }

  save(value: Float64Array): SparseTable {
    return new SparseTable(this.states, value);
  }

  jump(value: Float64Array, work: number): Float64Array {
    this.valuesAt(this.input).set(value);
    this.kernel.exports.solve(this.input, this.problem.discount, JUMP_BACKUPS * work);
    return this.valuesAt(this.input).slice();
  }

  protected extremes(f: Float64Array, g?: Float64Array): Range {
    const core = this.kernel.exports;
    this.valuesAt(this.input).set(f);
    if (g) this.valuesAt(this.operand).set(g);
    core.searchArrays(this.input, this.operand, g ? 1 : 0, f.length);
    return { min: core.leastFound(), max: core.greatestFound() };
  }

  private valuesAt(address: Address): Float64Array {
    return this.kernel.doubles(address, this.states.count);
  }
}
