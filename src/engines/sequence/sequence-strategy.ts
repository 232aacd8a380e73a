import type { Range } from '../../model/interval.js';
import type { DecisionRule } from '../../policy/fixed/fixed-policy.js';
import type { Decisions, StateSet } from '../../policy/policy-data.js';
import { DenseTable, narrowed } from '../../policy/tables.js';
import type { Problem } from '../../problem/problem.js';
import type { Meter } from '../../support/meter.js';
import { type ActionSets, NO_ACTIONS } from '../action-sets.js';
import { FullTableStrategy } from '../full-table-strategy.js';
import type {
  ActionOperators,
  Guidance,
  OperatorStrategy,
  OwnListing,
  PolicyChains,
} from '../operator-strategy.js';
import { chainOf, greedySelection, type Selection, selectionUnder } from './selection.js';
import { BACKUP_WORK } from './sequence-builder.js';
import { listedEntries, SequenceListing } from './sequence-listing.js';
import type { SequenceTable } from './sequence-table.js';

/** The greedy policy is evaluated until the span of its changes has shrunk by at least this factor. */
const LEAST_SHRINKING = 1 / 4;
/** Or for the work of this many backups. */
const MOST_EVALUATING_BACKUPS = 24;
/** Evaluating pays only if a sweep takes less than this share of a backup. */
const CHEAP_SWEEP = 0.5;

/** The values of the actions stay in the heap. */
type InHeap = undefined;

/** Value iteration on a table of all states, with a step as a sequence of small operators. */
export class SequenceStrategy
  extends FullTableStrategy
  implements OperatorStrategy<Float64Array, InHeap>
{
  private followed?: { readonly rule: DecisionRule; readonly selection: Selection };
  /** By action: the published set of it alone, or −1 before that is needed. */
  private readonly alone: Int32Array;
  private lastChosen?: Int32Array;
  private listedEntries?: number;

  /** @param searchOrder The planned cells, in the order that a search found them. */
  constructor(
    problem: Problem,
    private table: SequenceTable,
    planned: StateSet | Uint8Array | undefined,
    private readonly actionSets: ActionSets,
    meter: Meter,
    private readonly searchOrder?: Int32Array,
  ) {
    super(problem, table.sequence.order, meter);
    this.alone = new Int32Array(problem.actions.length).fill(-1);
    if (planned) this.planOnly(planned);
    this.use(table);
  }

  get roundings(): number {
    return this.table.sequence.roundings;
  }

  get byAction(): ActionOperators<Float64Array> {
    const { table } = this;
    const after = (f: Float64Array, pass: () => void): Float64Array[] => {
      table.load(f, 1);
      pass();
      return this.spread(0, false);
    };
    return {
      rewards: () => {
        this.regress(this.zero());
        return this.spread(-Infinity, true);
      },
      expectations: (f) => after(f, () => table.sum(false)),
      greatest: (f) => after(f, () => table.takeGreatest()),
    };
  }

  get listing(): OwnListing {
    const { table, problem, isPlanned, actionSets, meter } = this;
    const { starts, actions } = table.sequence.decisions;
    const entries = (this.listedEntries ??= listedEntries(table));
    const choices = (table.stateCount * actions.length) / (starts.length - 1);
    return {
      addedEntries: entries - table.layout.entryCount + choices - actions.length,
      make: () =>
        new SequenceListing(
          table,
          problem.signature.space.sizes,
          this.searchOrder ??
            Int32Array.from(table.arrays.best.keys()).filter((cell) => isPlanned?.[cell] !== 0),
          actionSets,
          (rule) => this.selectionOf(rule),
          meter,
        ),
    };
  }

  get chains(): PolicyChains<Float64Array> {
    const { table, problem } = this;
    const { layout, sequence } = table;
    const firstCases = layout.spans.reduce(
      (sum, { isFirst, first, end }) => sum + (isFirst ? end - first : 0),
      0,
    );
    const used = Math.min(1, table.stateCount / (firstCases * sequence.columns));
    return {
      entries: table.stateCount + used * layout.entryCount * sequence.columns,
      of: (rule) =>
        chainOf(table, rule ? this.selectionOf(rule) : greedySelection(table), problem.discount),
      valuesFrom: (nodes) => this.withoutUnplanned(nodes.slice(0, table.stateCount)),
    };
  }

  /** Goes on with the operators of another stage. */
  use(table: SequenceTable): void {
    this.table = table;
    this.followed = this.listedEntries = undefined;
    for (const cell of this.unplannedCells) table.arrays.menus[cell] = table.layout.emptyMenu;
  }

  regress(value: Float64Array): InHeap {
    this.table.load(value, this.problem.discount);
    this.table.sum();
  }

  /** Choices share cells, so their rewards are added only as they are read. */
  add(): InHeap {}

  maximise(): Float64Array {
    this.table.chooseBest();
    this.meter.spend(BACKUP_WORK.state * this.table.stateCount);
    return this.withoutUnplanned(this.table.arrays.best.slice());
  }

  follow(_: InHeap, rule: DecisionRule): Float64Array {
    const { table, menus, menuStarts, stateOffsets, offsets, rewards, stateRewards } =
      this.table.arrays;
    const { starts, choices, chances } = this.selectionOf(rule);
    const value = stateRewards.slice();
    for (let state = 0; state < value.length; state++) {
      const isStuck =
        starts[state] === starts[state + 1] &&
        menuStarts[menus[state]] < menuStarts[menus[state] + 1];
      let sum = isStuck ? -Infinity : 0;
      for (let at = starts[state]; at < starts[state + 1]; at++) {
        sum +=
          chances[at] * (rewards[choices[at]] + table[stateOffsets[state] + offsets[choices[at]]]);
      }
      value[state] += sum;
    }
    this.meter.spend(BACKUP_WORK.state * (value.length + choices.length));
    return this.withoutUnplanned(value);
  }

  argmax(_: InHeap, tolerance: number): Decisions {
    const { actionSets, alone } = this;
    const {
      arrays: { chosen },
      sequence,
      stateCount,
    } = this.table;
    const { actions } = sequence.decisions;
    const ties = this.table.countTies(tolerance);
    const sets = new Int32Array(stateCount).fill(actionSets.publish(NO_ACTIONS));
    for (let state = 0; state < stateCount; state++) {
      if (chosen[state] < 0) continue;
      const action = actions[chosen[state]];
      if (ties[state] > 1) sets[state] = this.tiesAt(state, tolerance);
      else
        sets[state] =
          alone[action] >= 0 ? alone[action] : (alone[action] = this.tiesAt(state, tolerance));
    }
    const entries = narrowed(this.withoutUnplanned(sets), actionSets.published.length);
    return { choice: new DenseTable(this.problem.signature.space.sizes, this.cellOrder, entries) };
  }

  override aggregate(value: Float64Array, guidance: Guidance): Float64Array | undefined {
    const { followingWork, backupWork } = this.table;
    const isCheap =
      !guidance.rule && followingWork < CHEAP_SWEEP * backupWork && this.problem.discount > 0;
    return isCheap ? this.evaluateGreedy(value, guidance) : super.aggregate(value, guidance);
  }

  protected extremes(f: Float64Array, g?: Float64Array): Range {
    let min = Infinity;
    let max = -Infinity;
    for (let state = 0; state < f.length; state++) {
      const difference = g ? f[state] - g[state] : f[state];
      if (difference < min) min = difference;
      if (difference > max) max = difference;
    }
    return { min, max };
  }

  /** The published set of a state's nearly best actions. */
  private tiesAt(state: number, tolerance: number): number {
    const { table, menus, menuStarts, stateOffsets, offsets, rewards, chosen } = this.table.arrays;
    const base = stateOffsets[state];
    const bar = rewards[chosen[state]] + table[base + offsets[chosen[state]]] - tolerance;
    let set = NO_ACTIONS;
    for (let choice = menuStarts[menus[state]]; choice < menuStarts[menus[state] + 1]; choice++) {
      if (rewards[choice] + table[base + offsets[choice]] < bar) continue;
      set = this.actionSets.with(set, this.table.sequence.decisions.actions[choice]);
    }
    return this.actionSets.publish(set);
  }

  /**
   * Modified policy iteration (Puterman 1994, section 6.5), with the greedy policy of the last backup.
   * The fewer of its choices are new, the more closely it is worth evaluating.
   */
  private evaluateGreedy(value: Float64Array, { hasEnds, goal }: Guidance): Float64Array {
    const { table } = this;
    const { best, chosen } = table.arrays;
    const { discount } = this.problem;
    const changed = this.lastChosen ? countDifferences(this.lastChosen, chosen) / chosen.length : 1;
    this.lastChosen = chosen.slice();
    let enough: number | undefined;
    table.load(value, discount);
    for (
      let sweeps = (MOST_EVALUATING_BACKUPS * table.backupWork) / table.followingWork;
      ;
      sweeps--
    ) {
      table.followChosen();
      const change = table.load(this.withoutUnplanned(best), discount);
      const [min, max] = [change.min / discount, change.max / discount];
      const span = hasEnds ? Math.max(max, 0) - Math.min(min, 0) : max - min;
      enough ??= Math.max(goal, span * Math.min(LEAST_SHRINKING, changed));
      if (span > enough && sweeps > 1) continue;
      // Extrapolation, as between plain backups.
      const shift =
        hasEnds || span > Math.abs(min + max) ? 0 : (((min + max) / 2) * discount) / (1 - discount);
      const values = best.slice();
      for (let state = 0; state < values.length; state++) values[state] += shift;
      return values;
    }
  }

  private selectionOf(rule: DecisionRule): Selection {
    if (this.followed?.rule !== rule) {
      const codes = this.tableOf(rule.codes, this.isPlanned);
      this.followed = { rule, selection: selectionUnder(this.table, rule, codes, this.meter) };
    }
    return this.followed.selection;
  }

  /** By action: the cells of the table that it leads to, and `otherwise` where it is not allowed. */
  private spread(otherwise: number, isPaid: boolean): Float64Array[] {
    const { arrays, sequence, stateCount } = this.table;
    const { table, menus, menuStarts, stateOffsets, offsets, rewards, stateRewards } = arrays;
    const byAction = this.problem.actions.map(() => this.zero().fill(otherwise));
    for (let state = 0; state < stateCount; state++) {
      for (let choice = menuStarts[menus[state]]; choice < menuStarts[menus[state] + 1]; choice++) {
        const paid = isPaid ? stateRewards[state] + rewards[choice] : 0;
        byAction[sequence.decisions.actions[choice]][state] =
          paid + table[stateOffsets[state] + offsets[choice]];
      }
    }
    this.meter.spend(stateCount * byAction.length);
    return byAction.map((values) => this.withoutUnplanned(values));
  }
}

function countDifferences(these: Int32Array, those: Int32Array): number {
  let count = 0;
  for (let at = 0; at < these.length; at++) if (these[at] !== those[at]) count++;
  return count;
}
