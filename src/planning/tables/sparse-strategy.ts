import type { Meter } from '../../graph/meter.js';
import { type ActionSets, NO_ACTIONS } from '../action-sets.js';
import type { OperatorStrategy } from '../operator-strategy.js';
import type { StateFunction } from '../policy/policy-data.js';
import type { StateList } from '../policy/state-list.js';
import { narrowed, SparseTable } from '../policy/tables.js';
import type { Problem } from '../problem.js';
import type { FlatProblem } from './flat-problem.js';
import { ENTRY_WORK, FlatSolver } from './flat-solver.js';
import { TableStrategy } from './table-strategy.js';

/** Rows between two reports to the meter. */
const ROW_BATCH = 1024;
/** A jump solves the problem itself, so it is worth many backups. */
const JUMP_BACKUPS = 50;

interface Choices {
  /** By row, which is fewer numbers than by choice. `maximise` and `argmax` add the rewards. */
  readonly futures: Float64Array;
  best?: Float64Array;
}

/** Value iteration over listed states, with their transitions in compressed rows. */
export class SparseStrategy
  extends TableStrategy
  implements OperatorStrategy<Float64Array, Choices>
{
  readonly roundings: number;

  constructor(
    private readonly problem: Problem,
    private readonly states: StateList,
    private readonly flat: FlatProblem,
    private readonly actionSets: ActionSets,
    private readonly meter: Meter,
  ) {
    super();
    meter.reserve(16 * flat.rowCount + 64 * flat.stateCount);
    // One for each sum along a row, and a product of as many factors as the row has bits.
    this.roundings = flat.longestRow + 4 * Math.log2(flat.longestRow + 1);
  }

  regress(value: Float64Array): Choices {
    const { rowCount, rowStart } = this.flat;
    const futures = new Float64Array(rowCount);
    for (let first = 0; first < rowCount; first += ROW_BATCH) {
      const end = Math.min(first + ROW_BATCH, rowCount);
      this.regressRows(value, futures, first, end);
      this.meter.spend((rowStart[end] - rowStart[first]) * ENTRY_WORK);
    }
    return { futures };
  }

  add(futures: Choices): Choices {
    return futures;
  }

  maximise(choices: Choices): Float64Array {
    const { stateCount, choiceCount, choiceStart, choiceRow, choiceReward } = this.flat;
    const { futures } = choices;
    const best = new Float64Array(stateCount);
    for (let state = 0; state < stateCount; state++) {
      let most = -Infinity;
      for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
        const value = choiceReward[choice] + futures[choiceRow[choice]];
        if (value > most) most = value;
      }
      best[state] = most;
    }
    this.meter.spend(2 * choiceCount * ENTRY_WORK);
    return (choices.best = best);
  }

  argmax({ futures, best }: Choices, tolerance: number): SparseTable {
    const { stateCount, choiceStart, choiceRow, choiceReward, choiceSet } = this.flat;
    const { actionSets } = this;
    const sets = new Int32Array(stateCount);
    for (let state = 0; state < stateCount; state++) {
      const bar = best![state] - tolerance;
      let set = NO_ACTIONS;
      for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
        if (choiceReward[choice] + futures[choiceRow[choice]] < bar) continue;
        set = actionSets.union(set, choiceSet[choice]);
      }
      sets[state] = actionSets.publish(set);
    }
    return new SparseTable(this.states, narrowed(sets, actionSets.published.length));
  }

  load(f: StateFunction): Float64Array {
    const { states } = this;
    const state = new Int32Array(states.sizes.length);
    return new Float64Array(states.count).map((_, index) => f.at(states.stateAt(index, state)));
  }

  save(value: Float64Array): SparseTable {
    return new SparseTable(this.states, value);
  }

  jump(value: Float64Array, work: number): Float64Array {
    const solved = value.slice();
    new FlatSolver(this.flat, this.problem.discount, solved, this.meter).solve(JUMP_BACKUPS * work);
    return solved;
  }

  retain(): void {
    // Its arrays are ordinary garbage.
  }

  private regressRows(
    value: Float64Array,
    futures: Float64Array,
    first: number,
    end: number,
  ): void {
    const { rowStart, targets, probabilities } = this.flat;
    const { discount } = this.problem;
    for (let row = first; row < end; row++) {
      let sum = 0;
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
        sum += probabilities[entry] * value[targets[entry]];
      }
      futures[row] = discount * sum;
    }
  }
}
