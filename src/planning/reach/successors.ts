import type { Meter } from '../../graph/meter.js';
import { TupleIndex } from '../../graph/tuple-index.js';
import type { Lottery } from '../../model/lottery.js';
import type { StateList } from '../policy/state-list.js';
import type { FlatProblem } from '../tables/flat-problem.js';

/** Turns independent next values into rows of a flat problem, and lists the states in them. */
export class Successors {
  /** By variable: the next values to be turned into a row. */
  readonly lotteries: Lottery[] = [];
  /** The packed next state with 0 for the uncertain variables, and then a number for their lotteries. */
  private readonly key: Int32Array;
  private readonly keys: TupleIndex;
  private readonly rows: number[] = [];
  /** A list of uncertain variables and lotteries is the last of them and the list of the others. */
  private readonly lists: TupleIndex;
  private readonly link = new Int32Array(3);
  private readonly uncertain: Int32Array;
  private uncertainCount = 0;

  constructor(
    private readonly states: StateList,
    private readonly flat: FlatProblem,
    private readonly meter: Meter,
  ) {
    this.key = new Int32Array(states.packed.width + 1);
    this.keys = new TupleIndex(this.key.length, meter);
    this.lists = new TupleIndex(this.link.length, meter);
    this.uncertain = new Int32Array(states.sizes.length);
  }

  /** The row of the lotteries. Many states and actions lead to the same one. */
  row(): number {
    const { key, link } = this;
    const outcomes = this.prepare();
    link[0] = -1;
    for (let i = 0; i < this.uncertainCount; i++) {
      link[1] = this.uncertain[i];
      link[2] = this.lotteries[link[1]].id;
      link[0] = this.lists.add(link);
    }
    key[key.length - 1] = link[0];
    const known = this.keys.indexOf(key);
    if (known >= 0) return this.rows[known];
    this.expandAll(outcomes, 1);
    const row = this.flat.finishRow();
    this.rows.push(row);
    this.keys.add(key);
    return row;
  }

  /** Adds the lotteries to the row under construction, as one case among several. */
  addCase(chance: number): void {
    this.expandAll(this.prepare(), chance);
  }

  /** Returns the number of joint outcomes. */
  private prepare(): number {
    const { key, lotteries } = this;
    const { wordOf, shiftOf } = this.states;
    for (let word = 0; word < key.length; word++) key[word] = 0;
    let outcomes = 1;
    let uncertainCount = 0;
    for (let variable = 0; variable < wordOf.length; variable++) {
      const { indices } = lotteries[variable];
      if (indices.length === 1) key[wordOf[variable]] |= indices[0] << shiftOf[variable];
      else this.uncertain[uncertainCount++] = variable;
      outcomes *= indices.length;
    }
    this.uncertainCount = uncertainCount;
    return outcomes;
  }

  private expandAll(outcomes: number, chance: number): void {
    // Asking first ends a hopeless search before it fills the memory.
    const bytes = 12 * outcomes;
    this.meter.reserve(bytes);
    this.meter.reserve(-bytes);
    this.expand(0, chance);
  }

  private expand(depth: number, chance: number): void {
    const { key, states } = this;
    if (depth === this.uncertainCount) {
      this.flat.addEntry(states.packed.add(key), chance);
      if ((this.flat.entryCount & 255) === 0) this.meter.spend(256);
      return;
    }
    const variable = this.uncertain[depth];
    const { indices, probabilities } = this.lotteries[variable];
    const word = states.wordOf[variable];
    const others = key[word];
    for (let i = 0; i < indices.length; i++) {
      key[word] = others | (indices[i] << states.shiftOf[variable]);
      this.expand(depth + 1, chance * probabilities[i]);
    }
    key[word] = others;
  }
}
