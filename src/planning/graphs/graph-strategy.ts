import type { FlatGraph } from '../../graph/flat-graph.js';
import type { FunctionGraphs } from '../../graph/function-graphs.js';
import type { Meter } from '../../graph/meter.js';
import { type Formula, partsOf } from '../../model/formula.js';
import { type Range, rangeOf } from '../../model/interval.js';
import { type ActionSets, NO_ACTIONS } from '../action-sets.js';
import { Allowance } from '../budget.js';
import type { Merged, OperatorStrategy } from '../operator-strategy.js';
import { asGraph } from '../policy/as-graph.js';
import type { StateFunction } from '../policy/policy-data.js';
import type { Problem } from '../problem.js';
import { Stepper } from '../stepper.js';
import { FlatSolver } from '../tables/flat-solver.js';
import { LeafProblem } from './leaf-problem.js';
import type { PlannedStates } from './planned-states.js';
import type { Rewards } from './rewards.js';

/** A problem compiled into one family of graphs. */
export interface GraphProblem<G> {
  readonly graphs: FunctionGraphs<G>;
  readonly rewards: Rewards<G>;
  readonly planned: PlannedStates;
  /** Changes a graph outside the planned states so that it gets smaller. */
  simplify(f: G): G;
  /** By action: the expectation of a function one step later. */
  expectations(f: G): G[];
  /** Frees all but these graphs, which may come back changed. */
  retain(live: G[]): G[];
}

export interface ActionGraphs<G> {
  readonly compiled: GraphProblem<G>;
  byAction: G[];
  best?: G;
}

const subtract = (a: number, b: number): number => a - b;

/**
 * The operators on function graphs. Between backups a value function is a flat graph, which needs
 * no care from a garbage collector and survives a change of the variable order.
 */
export abstract class GraphStrategy<
  G,
  P extends GraphProblem<G> = GraphProblem<G>,
> implements OperatorStrategy<FlatGraph, ActionGraphs<G>> {
  abstract readonly engine: 'diagram' | 'tree';
  readonly roundings: number;
  private readonly stepper: Stepper;
  private jumpMeter: Meter;

  constructor(
    protected readonly problem: Problem,
    protected compiled: P,
    private readonly actionSets: ActionSets,
    protected readonly meter: Meter,
  ) {
    this.jumpMeter = meter;
    this.stepper = new Stepper(problem, () => this.jumpMeter.spend(1));
    this.roundings = mixingRoundings(problem);
  }

  regress(value: FlatGraph): ActionGraphs<G> {
    const { compiled } = this;
    const discounted = value.withLeaves(value.leaves.map((leaf) => this.problem.discount * leaf));
    return { compiled, byAction: compiled.expectations(compiled.graphs.thaw(discounted)) };
  }

  add({ compiled, byAction }: ActionGraphs<G>): ActionGraphs<G> {
    const { graphs, rewards } = compiled;
    return { compiled, byAction: byAction.map((f, at) => graphs.add(f, rewards.byAction[at])) };
  }

  maximise(actionValues: ActionGraphs<G>): FlatGraph {
    const { compiled } = actionValues;
    const { graphs, rewards } = compiled;
    const best = actionValues.byAction.reduce((f, g) => compiled.simplify(graphs.max(f, g)));
    actionValues.best = best;
    const future = graphs.mix(rewards.terminal, graphs.constant(0), best);
    return graphs.freeze(compiled.simplify(graphs.add(future, rewards.common)));
  }

  argmax({ compiled, byAction, best }: ActionGraphs<G>, tolerance: number): FlatGraph {
    const { actionSets } = this;
    const { graphs, rewards } = compiled;
    const isNear = (value: number, most: number): number => (value >= most - tolerance ? 1 : 0);
    const none = graphs.constant(NO_ACTIONS);
    const sets = byAction.reduce((earlier, values, action) => {
      const near = compiled.simplify(graphs.apply(isNear, values, best!));
      const extend = (set: number, isIn: number): number =>
        isIn ? actionSets.with(set, action) : set;
      return compiled.simplify(graphs.apply(extend, earlier, near));
    }, none);
    const flat = graphs.freeze(compiled.simplify(graphs.mix(rewards.terminal, none, sets)));
    return flat.withLeaves(flat.leaves.map((set) => actionSets.publish(set)));
  }

  distance(next: FlatGraph, previous: FlatGraph): Range {
    return this.range(this.combine(next, previous, subtract));
  }

  load(f: StateFunction): FlatGraph {
    const { compiled } = this;
    return compiled.graphs.freeze(compiled.simplify(compiled.graphs.thaw(asGraph(f))));
  }

  save(value: FlatGraph): FlatGraph {
    return value;
  }

  range(value: FlatGraph): Range {
    return rangeOf(value.leaves);
  }

  size(value: FlatGraph): number {
    return value.size;
  }

  combine(f: FlatGraph, g: FlatGraph, combine: (a: number, b: number) => number): FlatGraph {
    const { compiled } = this;
    const { graphs } = compiled;
    return graphs.freeze(compiled.simplify(graphs.apply(combine, graphs.thaw(f), graphs.thaw(g))));
  }

  merge(value: FlatGraph, width: number): Merged<FlatGraph> {
    const sorted = value.leaves.slice().sort();
    const moves = new Map<number, number>();
    let error = 0;
    for (let first = 0, last = 0; first < sorted.length; first = ++last) {
      while (last + 1 < sorted.length && sorted[last + 1] - sorted[first] <= width) last++;
      const middle = sorted[first] + (sorted[last] - sorted[first]) / 2;
      for (let at = first; first < last && at <= last; at++) moves.set(sorted[at], middle);
      error = Math.max(error, middle - sorted[first], sorted[last] - middle);
    }
    if (moves.size === 0) return { value, error: 0 };
    const merged = value.withLeaves(value.leaves.map((leaf) => moves.get(leaf) ?? leaf));
    return { value: this.load(merged), error };
  }

  jump(value: FlatGraph, work: number): FlatGraph | undefined {
    const { problem } = this;
    const allowance = (this.jumpMeter = new Allowance(this.meter));
    const leaves = allowance.attempt(work, () => {
      const leafProblem = new LeafProblem(problem, this.stepper, value, allowance);
      const count = problem.signature.variables.length;
      for (const state of this.compiled.planned.representatives(value, count))
        leafProblem.add(state);
      const solved = value.leaves.slice();
      new FlatSolver(leafProblem.flat, problem.discount, solved, this.meter).solve(work);
      return solved;
    });
    allowance.release();
    return leaves && value.withLeaves(leaves);
  }

  reorganise(value: FlatGraph): FlatGraph {
    return value;
  }

  retain(_values: readonly FlatGraph[], actionValues?: ActionGraphs<G>): void {
    if (actionValues?.compiled !== this.compiled) {
      this.compiled.retain([]);
      return;
    }
    const live = this.compiled.retain([...actionValues.byAction, actionValues.best!]);
    actionValues.best = live.pop();
    actionValues.byAction = live;
  }
}

/** Each value that an effect can give costs a `mix`: four roundings, and those of its weight. */
function mixingRoundings({ signature, actions }: Problem): number {
  const widths = new Map<Formula, number>();
  const widthOf = (effect: Formula): number => {
    if (effect.kind === 'chance') return effect.outcomes.length;
    if (effect.kind !== 'if' && effect.kind !== 'switch') return 1;
    if (!widths.has(effect)) {
      widths.set(
        effect,
        partsOf(effect).reduce((most, part) => Math.max(most, widthOf(part)), 1),
      );
    }
    return widths.get(effect)!;
  };
  return actions.reduce((most, { effects }) => {
    let mixes = 0;
    for (const [target, { formula }] of effects) {
      mixes += Math.min(widthOf(formula), signature.targets[target].values.length) - 1;
    }
    return Math.max(most, 6 * mixes);
  }, 0);
}
