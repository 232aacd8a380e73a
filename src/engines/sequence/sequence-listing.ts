import type { StateFunction } from '../../policy/policy-data.js';
import { StateList } from '../../policy/state-list.js';
import { stridesOf } from '../../policy/tables.js';
import type { DecisionRule } from '../../policy/fixed/fixed-policy.js';
import type { Meter } from '../../support/meter.js';
import { type ActionSets, NO_ACTIONS } from '../action-sets.js';
import { ENDING_ROW, type FlatMdp, type Listed } from '../sparse/flat-mdp.js';
import type { Selection } from './selection.js';
import type { SequenceTable } from './sequence-table.js';
import { copied } from './sparse-matrix.js';

const ENTRY_WORK = 1 / 8;

/** At most how many entries the operators have once they are multiplied out. */
export function listedEntries({
  arrays: { starts, targets },
  layout,
  sequence,
  stateCount,
}: SequenceTable): number {
  const stateRows = stateCount / sequence.columns;
  const lengths = new Float64Array(layout.rowCount).fill(1, 0, stateRows);
  let total = 0;
  for (let row = stateRows; row < layout.rowCount; row++) {
    let length = 0;
    for (let entry = starts[row]; entry < starts[row + 1]; entry++)
      length += lengths[targets[entry]];
    total += lengths[row] = Math.min(length, stateRows);
  }
  return total * sequence.columns;
}

/** The planned states of a sequence as a list, with its operators multiplied out, for the direct solvers. */
export class SequenceListing implements Listed {
  readonly states: StateList;
  /** By cell: its number in the list. */
  private readonly numbers: Int32Array;

  /** @param cells Those to list. The solvers follow moves, and are quicker if these lead to near numbers. */
  constructor(
    private readonly table: SequenceTable,
    sizes: Int32Array,
    private readonly cells: Int32Array,
    private readonly actionSets: ActionSets,
    private readonly selectionOf: (rule: DecisionRule) => Selection,
    private readonly meter: Meter,
  ) {
    const strides = stridesOf(sizes, table.sequence.order);
    const state = new Int32Array(sizes.length);
    this.states = new StateList(sizes);
    this.numbers = new Int32Array(table.stateCount);
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index];
      for (let at = 0; at < state.length; at++) state[at] = ((cell / strides[at]) | 0) % sizes[at];
      this.numbers[cell] = this.states.add(state);
    }
    meter.spend(this.cells.length);
  }

  load(f: Pick<StateFunction, 'at'>): Float64Array {
    const state = new Int32Array(this.states.sizes.length);
    return Float64Array.from(this.cells, (_, index) => f.at(this.states.stateAt(index, state)));
  }

  flatMdp(rule?: DecisionRule): { mdp: FlatMdp; sets: Int32Array } {
    const { table, cells, actionSets } = this;
    const { menus, menuStarts, stateOffsets, offsets, stateRewards, rewards: paid } = table.arrays;
    const selection = rule && this.selectionOf(rule);
    const countOf = (cell: number): number =>
      selection ? 1 : Math.max(1, menuStarts[menus[cell] + 1] - menuStarts[menus[cell]]);
    const choiceStart = new Int32Array(cells.length + 1);
    cells.forEach((cell, state) => (choiceStart[state + 1] = choiceStart[state] + countOf(cell)));
    const choiceRow = new Int32Array(choiceStart[cells.length]).fill(ENDING_ROW);
    const sets = new Int32Array(choiceRow.length).fill(NO_ACTIONS);
    const rewards = new Float64Array(choiceRow.length);
    const alone = table.sequence.remainders.map((_, action) => actionSets.with(NO_ACTIONS, action));
    const rows = new RowWriter(table, this.numbers, cells.length, this.meter);
    cells.forEach((cell, state) => {
      let at = choiceStart[state];
      rewards[at] = stateRewards[cell];
      if (selection && selection.starts[cell] < selection.starts[cell + 1]) {
        const parts: [row: number, chance: number][] = [];
        for (let i = selection.starts[cell]; i < selection.starts[cell + 1]; i++) {
          parts.push([
            rows.of(stateOffsets[cell] + offsets[selection.choices[i]]),
            selection.chances[i],
          ]);
          rewards[at] += selection.chances[i] * paid[selection.choices[i]];
        }
        choiceRow[at] = parts.length === 1 ? parts[0][0] : rows.mixture(parts, 0);
        rewards[at] += rows.payoffs[choiceRow[at]];
      }
      for (
        let choice = menuStarts[menus[cell]];
        !selection && choice < menuStarts[menus[cell] + 1];
        choice++, at++
      ) {
        choiceRow[at] = rows.of(stateOffsets[cell] + offsets[choice]);
        rewards[at] = stateRewards[cell] + paid[choice] + rows.payoffs[choiceRow[at]];
        sets[at] = alone[table.sequence.decisions.actions[choice]];
      }
    });
    const mdp = {
      stateCount: cells.length,
      choiceStart,
      choiceRow,
      rewards,
      ...rows.finish(),
      roundings: table.sequence.roundings,
    };
    return { mdp, sets };
  }
}

/** Writes the distribution over the states that a cell of the table leads to, each cell's once. */
class RowWriter {
  /** By row: what is paid on the way. */
  readonly payoffs: number[] = [0];
  private readonly starts = [0, 0];
  private targets: Int32Array;
  private chances: Float64Array;
  private length = 0;
  /** By cell of the table: its row, or 0. */
  private readonly rows: Int32Array;
  /** By state: its latest entry, plus 1. */
  private readonly latest: Int32Array;

  constructor(
    private readonly table: SequenceTable,
    private readonly numbers: Int32Array,
    stateCount: number,
    private readonly meter: Meter,
  ) {
    this.targets = new Int32Array(1 + table.layout.entryCount);
    this.chances = new Float64Array(this.targets.length);
    this.rows = new Int32Array(table.arrays.table.length);
    this.latest = new Int32Array(stateCount);
  }

  of(cell: number): number {
    if (this.rows[cell] > 0) return this.rows[cell];
    const {
      arrays: { starts, targets, chances, payoffs },
      sequence: { columns },
      stateCount,
    } = this.table;
    const row = (cell / columns) | 0;
    const column = cell - row * columns;
    // All targets of a row belong to one operator, or are all states.
    if (targets[starts[row]] * columns >= stateCount) {
      const parts: [row: number, chance: number][] = [];
      for (let entry = starts[row]; entry < starts[row + 1]; entry++)
        parts.push([this.of(targets[entry] * columns + column), chances[entry]]);
      return (this.rows[cell] = this.mixture(parts, payoffs[row]));
    }
    for (let entry = starts[row]; entry < starts[row + 1]; entry++)
      this.add(this.numbers[targets[entry] * columns + column], chances[entry]);
    return (this.rows[cell] = this.close(payoffs[row]));
  }

  mixture(parts: readonly (readonly [row: number, chance: number])[], payoff: number): number {
    const { starts } = this;
    for (const [row, chance] of parts) {
      payoff += chance * this.payoffs[row];
      for (let entry = starts[row]; entry < starts[row + 1]; entry++)
        this.add(this.targets[entry], chance * this.chances[entry]);
      this.meter.spend(ENTRY_WORK * (starts[row + 1] - starts[row]));
    }
    return this.close(payoff);
  }

  finish(): Pick<FlatMdp, 'rowStart' | 'targets' | 'probabilities'> {
    const { length } = this;
    return {
      rowStart: new Int32Array(this.starts),
      targets: this.targets.subarray(0, length),
      probabilities: this.chances.subarray(0, length),
    };
  }

  private add(state: number, chance: number): void {
    const { latest, starts } = this;
    if (latest[state] > starts[starts.length - 1])
      return void (this.chances[latest[state] - 1] += chance);
    if (this.length === this.targets.length) {
      this.targets = copied(this.targets, new Int32Array(2 * this.length));
      this.chances = copied(this.chances, new Float64Array(2 * this.length));
    }
    this.targets[this.length] = state;
    this.chances[this.length] = chance;
    latest[state] = ++this.length;
  }

  private close(payoff: number): number {
    this.meter.spend(1);
    this.starts.push(this.length);
    return this.payoffs.push(payoff) - 1;
  }
}
