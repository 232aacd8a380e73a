import { NO_ACTIONS } from '../../engines/action-sets.js';
import { LISTED_STATE_BYTES } from '../../engines/cost-model.js';
import type { Listed } from '../../engines/sparse/flat-mdp.js';
import { estimateSparse } from '../../engines/sparse/sparse-estimate.js';
import { SparseStrategy } from '../../engines/sparse/sparse-strategy.js';
import { asGraph } from '../../policy/as-graph.js';
import type { StateFunction } from '../../policy/policy-data.js';
import { StateList } from '../../policy/state-list.js';
import { narrowed, SparseTable } from '../../policy/tables.js';
import { Allowance } from '../../support/budget.js';
import { ModelError } from '../../support/errors.js';
import { countByState } from '../flat/derive.js';
import { GraphAnalysis } from '../flat/graph-analysis.js';
import type { FlatSolution, FlatTask } from '../flat/solution.js';
import { type Conclusion, finalVerdict, type ObjectiveSetup, type Run } from './objective.js';

/** Backups on another representation get this long before a listing is first tried. */
const FIRST_ATTEMPT = 256;
/** A listing of this much work, some hundredths of a second, is always affordable. */
const LEAST_WORK = 1e6;
/** The solver keeps about this many copies of the listing. */
const COPIES = 3;
/** An engine's own listing is solved at once if it adds no more entries than this, and takes so much for each. */
const FEW_ENTRIES = 3e6;
const ENTRY_BYTES = 96;
const TOO_LARGE =
  'The values are too large for floating point. Scale the rewards down, or if runs last very long, give a horizon or a discount below 1.';

/** A residual that keeps this share while the backups double would need many millions of them. */
export const STALLED = 1 - 1e-3;

/** Tries to list the states each time that the backups have doubled, with as much work as they took. */
export class ListingSchedule {
  private nextAttempt = FIRST_ATTEMPT;

  isDue(backups: number): boolean {
    if (backups < this.nextAttempt) return false;
    this.nextAttempt = 2 * backups;
    return true;
  }
}

/** Whether the engine can list its states for little more than it holds already. */
export function isReadilyListed({ running }: Run): boolean {
  return (running.strategy.listing?.addedEntries ?? Infinity) <= FEW_ENTRIES;
}

/** A problem with its states listed, for the solvers of `flat/`. */
export class Listing implements FlatTask {
  readonly epsilon: number;
  readonly rewardErrors: Float64Array;
  readonly graph: GraphAnalysis;
  readonly states: StateList;
  /** By choice: the set of actions that amount to it. */
  private readonly sets: Int32Array;
  private readonly file?: string;

  /** Undefined if it does not fit in memory, or unless it is the last resort, takes too long. */
  static of(setup: ObjectiveSetup, run: Run, isLastResort: boolean = false): Listing | undefined {
    const { problem } = setup;
    const { running, reachability, actionSets, budget } = run;
    const { listing } = running.strategy;
    if (listing) {
      const { addedEntries } = listing;
      const isAffordable = isLastResort || addedEntries <= Math.max(budget.work, FEW_ENTRIES);
      return isAffordable && ENTRY_BYTES * addedEntries <= budget.bytesLeft
        ? new Listing(setup, run, listing.make())
        : undefined;
    }
    const { count } = running.reach;
    if (COPIES * LISTED_STATE_BYTES * count > budget.bytesLeft) return undefined;
    if (COPIES * estimateSparse(problem, count, reachability.explorer).bytes > 2 * budget.bytesLeft)
      return undefined;
    const explorer = reachability.list(isLastResort ? Infinity : Math.max(budget.work, LEAST_WORK));
    return (
      explorer &&
      new Listing(
        setup,
        run,
        new SparseStrategy(problem, explorer, actionSets, new Allowance(budget)),
      )
    );
  }

  private constructor(
    { problem }: ObjectiveSetup,
    private readonly run: Run,
    private readonly strategy: Listed,
  ) {
    const { rule } = run.bellman;
    const { mdp, sets } = strategy.flatMdp(rule);
    this.epsilon = problem.epsilon;
    this.states = strategy.states;
    this.sets = sets;
    this.file = problem.file;
    const { share, residue } = run.bellman.rewardRounding;
    const { rewards } = mdp;
    this.rewardErrors = new Float64Array(rewards.length);
    for (let choice = 0; choice < rewards.length; choice++) {
      const size = Math.abs(rewards[choice]);
      if (size === 0) continue;
      this.rewardErrors[choice] = share * size + residue;
      // A residue would make a free cycle gain or lose.
      if (size > residue) continue;
      this.rewardErrors[choice] += size;
      rewards[choice] = 0;
    }
    this.graph = new GraphAnalysis(mdp, run.budget);
  }

  /** By state. */
  valuesOf(f: Pick<StateFunction, 'at'>): Float64Array {
    return this.strategy.load(f);
  }

  /** In the form of the engine that was running. */
  conclude(solution: FlatSolution): Conclusion {
    const { states, run } = this;
    const { engine } = run.running.strategy;
    if (!solution.values.every(Number.isFinite))
      throw new ModelError(TOO_LARGE, { file: this.file });
    const counts = countByState(this.graph.mdp, solution.listed);
    const isWhole = !counts.includes(0);
    const finite = isWhole ? states : this.sublist((index) => counts[index] > 0);
    const lost = isWhole ? undefined : this.sublist((index) => counts[index] === 0);
    const tableOf = (entries: Float64Array | Int32Array, most?: number): StateFunction => {
      const kept = isWhole ? entries : entries.filter((_, index) => counts[index] > 0);
      const table = new SparseTable(
        finite,
        kept instanceof Int32Array ? narrowed(kept, most!) : kept,
      );
      return engine === 'table' || finite.count === 0 ? table : asGraph(table, finite);
    };
    const choices = this.choicesOf(solution);
    const { isEndless, gains } = solution;
    return {
      verdict: finalVerdict(solution, this.epsilon),
      stage: {
        value: tableOf(solution.values),
        choice: tableOf(choices, run.actionSets.published.length),
        gain: gains && tableOf(gains),
      },
      reach: { set: finite, count: finite.count },
      lost: lost && { set: lost, count: lost.count },
      endless: isEndless?.includes(1) ? this.sublist((index) => isEndless[index] === 1) : undefined,
      remark: run.running.strategy.listing
        ? undefined
        : 'Its backups proved no bound, so the states were listed and solved directly.',
    };
  }

  private choicesOf({ listed }: FlatSolution): Int32Array {
    const { actionSets } = this.run;
    const { choiceStart } = this.graph.mdp;
    const choices = new Int32Array(this.states.count);
    for (let state = 0; state < choices.length; state++) {
      let set = NO_ACTIONS;
      for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
        if (listed[choice]) set = actionSets.union(set, this.sets[choice]);
      }
      choices[state] = actionSets.publish(set);
    }
    return choices;
  }

  private sublist(isIn: (index: number) => boolean): StateList {
    const { states } = this;
    const list = new StateList(states.sizes);
    const state = new Int32Array(states.sizes.length);
    for (let index = 0; index < states.count; index++)
      if (isIn(index)) list.add(states.stateAt(index, state));
    return list;
  }
}
