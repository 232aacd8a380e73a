import { isTrue } from '../../model/operators.js';

import type { Meter } from '../../support/meter.js';
import { CASE_WORK, CaseTable } from './case-table.js';
import { type Expression, variablesIn } from './expression.js';
import { Grid } from './grid.js';
import { LANE_WORK, type Machine } from './range-program.js';
import { idsOf, type StepStructure } from './step-structure.js';

/**
 * What can be done in each state, and the case and column that it leads to. States share a *menu* of
 * choices if they agree on all that tells one action from another. The choices of menu m run from
 * `starts[m]` up to `starts[m + 1]`.
 */
export interface DecisionTable {
  /** By remainder. */
  readonly cases: readonly CaseTable[];
  /** By cell of the table of states. An offset is `case · columns + column`, and adds to a choice's. */
  readonly menus: Int32Array;
  readonly stateOffsets: Int32Array;
  readonly isTerminal: Uint8Array;
  /** What the state pays whichever action is taken, or in a terminal state all that it pays. */
  readonly stateRewards: Float64Array;
  readonly starts: Int32Array;
  /** By choice. */
  readonly actions: Int32Array;
  readonly offsets: Int32Array;
  readonly rewards: Float64Array;
}

/** Fills a `DecisionTable`, and tells beforehand what that takes. */
export class DecisionTabulator {
  readonly readsStep: boolean;
  /** The most that there can be. */
  readonly choiceCount: number;
  readonly work: number;
  private readonly menuGrid: Grid;
  /** Present if all actions have the same inputs, which then need no place in the menus. */
  private readonly inputGrid?: Grid;
  /** The remainders whose cases name the menu that they come from, so that no two menus share one. */
  private readonly unshared: readonly number[];
  private readonly stateGrids: Readonly<
    Record<'column' | 'terminal' | 'stateReward' | 'sharedReward', Grid>
  >;

  constructor(
    private readonly machine: Machine,
    private readonly structure: StepStructure,
    never: Expression,
  ) {
    const { actions, order, terminal, column, stateReward, sharedReward } = structure;
    const gridOf = (...roots: Expression[]): Grid => new Grid(machine, order, roots);
    // No case is made for a terminal state, unless telling that would take more variables.
    const guarded = (roots: readonly Expression[]): Grid => {
      const read = new Set(variablesIn(roots));
      return new Grid(machine, order, [
        variablesIn([terminal]).every((at) => read.has(at)) ? terminal : never,
        ...roots,
      ]);
    };
    const isShared =
      new Set(actions.map(({ remainder, inputs }) => `${remainder} ${idsOf(inputs)}`)).size === 1;
    const own = actions.flatMap(({ isAllowed, reward, column, inputs }) => [
      isAllowed,
      reward,
      column,
      ...(isShared ? [] : inputs),
    ]);
    this.menuGrid = guarded(own);
    this.inputGrid = isShared ? guarded(actions[0].inputs) : undefined;
    this.unshared = isShared
      ? []
      : [...structure.remainders.keys()].filter((remainder) => {
          const [first, ...others] = actions.filter((action) => action.remainder === remainder);
          const kept = first.inputs.filter(
            (input, at) =>
              input.operation.kind === 'state' &&
              others.every(({ inputs }) => inputs[at] === input),
          );
          return variablesIn(kept).length === this.menuGrid.variables.length;
        });
    this.stateGrids = {
      column: gridOf(column),
      terminal: gridOf(terminal),
      stateReward: gridOf(stateReward),
      sharedReward: gridOf(sharedReward),
    };
    this.readsStep = [...own, terminal, column, stateReward, sharedReward].some(
      ({ readsStep }) => readsStep,
    );
    this.choiceCount = this.menuGrid.count * actions.length;
    const grids = [this.menuGrid, this.inputGrid ?? [], Object.values(this.stateGrids)].flat();
    this.work =
      grids.reduce(
        (sum, { work }) => sum + work + 2 * LANE_WORK * machine.signature.space.count,
        0,
      ) +
      CASE_WORK * (this.choiceCount + (this.inputGrid?.count ?? 0));
  }

  tabulate(step: number, meter: Meter): DecisionTable {
    const { stateGrids, structure, inputGrid } = this;
    const { count } = this.machine.signature.space;
    const cases = structure.remainders.map(({ inputCount }) => new CaseTable(inputCount));
    const spread = <T extends Float64Array | Int32Array | Uint8Array>(
      into: T,
      grid: Grid,
      table: ArrayLike<number> = grid.table(step, meter),
    ): T => {
      meter.spend(2 * LANE_WORK * count);
      if (grid.count > 1 || table[0] !== 0) addAt(into, table, grid.points());
      return into;
    };
    const ends = stateGrids.terminal.table(step, meter).map((value) => Number(isTrue(value)));
    const isTerminal = spread(new Uint8Array(count), stateGrids.terminal, ends);
    const stateRewards = spread(new Float64Array(count), stateGrids.sharedReward);
    for (let cell = isTerminal.indexOf(1); cell >= 0; cell = isTerminal.indexOf(1, cell + 1))
      stateRewards[cell] = 0;
    spread(stateRewards, stateGrids.stateReward);
    const stateOffsets = spread(new Int32Array(count), stateGrids.column);
    if (inputGrid)
      spread(stateOffsets, inputGrid, this.sharedOffsets(inputGrid, cases[0], step, meter));
    return {
      cases,
      menus: this.menuGrid.points(),
      stateOffsets,
      isTerminal,
      stateRewards,
      ...this.choices(cases, step, meter),
    };
  }

  private sharedOffsets(grid: Grid, cases: CaseTable, step: number, meter: Meter): Int32Array {
    const [ends, ...inputs] = grid.program.results;
    const { columns } = this.structure;
    const offsets = new Int32Array(grid.count);
    grid.scan(step, meter, (first, lanes) => {
      for (let lane = 0; lane < lanes; lane++)
        if (!isTrue(ends[lane])) offsets[first + lane] = cases.add(inputs, lane) * columns;
      meter.spend(CASE_WORK * lanes);
    });
    return offsets;
  }

  private choices(
    cases: readonly CaseTable[],
    step: number,
    meter: Meter,
  ): Pick<DecisionTable, 'starts' | 'actions' | 'offsets' | 'rewards'> {
    const { menuGrid, structure, inputGrid, choiceCount } = this;
    const { results } = menuGrid.program;
    let used = 1;
    const registers = structure.actions.map(({ remainder, inputs }) => {
      const [isAllowed, reward, column, ...own] = results.slice(
        used,
        (used += 3 + (inputGrid ? 0 : inputs.length)),
      );
      return { isAllowed, reward, column, inputs: own, table: cases[remainder] };
    });
    const starts = new Int32Array(menuGrid.count + 1);
    const [actions, offsets] = [new Int32Array(choiceCount), new Int32Array(choiceCount)];
    const rewards = new Float64Array(choiceCount);
    menuGrid.scan(step, meter, (first, lanes) => {
      for (const remainder of this.unshared) cases[remainder].forget();
      let choice = starts[first];
      for (let lane = 0; lane < lanes; lane++) {
        for (
          let action = isTrue(results[0][lane]) ? registers.length : 0;
          action < registers.length;
          action++
        ) {
          const { isAllowed, reward, column, inputs, table } = registers[action];
          if (!isTrue(isAllowed[lane])) continue;
          actions[choice] = action;
          offsets[choice] =
            column[lane] + (inputGrid ? 0 : table.add(inputs, lane) * structure.columns);
          rewards[choice++] = reward[lane];
        }
        starts[first + lane + 1] = choice;
      }
      meter.spend(CASE_WORK * lanes * registers.length);
    });
    const end = starts[menuGrid.count];
    return {
      starts,
      actions: actions.subarray(0, end),
      offsets: offsets.subarray(0, end),
      rewards: rewards.subarray(0, end),
    };
  }
}

function addAt(
  into: Float64Array | Int32Array | Uint8Array,
  table: ArrayLike<number>,
  points: Int32Array,
): void {
  for (let cell = 0; cell < points.length; cell++) into[cell] += table[points[cell]];
}
