import { FlatGraph } from '../../graph/flat-graph.js';
import { FormulaCompiler } from '../../graph/formula-compiler.js';
import type { FunctionGraphs } from '../../graph/function-graphs.js';
import { branchesOf, type Formula } from '../../model/formula.js';
import { type Range, rangeOf } from '../../model/interval.js';
import { asGraph } from '../../policy/as-graph.js';
import { chanceIn, type DecisionRule } from '../../policy/fixed/fixed-policy.js';
import type { Decisions, StateFunction } from '../../policy/policy-data.js';
import type { Problem } from '../../problem/problem.js';
import { type ActionSets, NO_ACTIONS } from '../action-sets.js';
import type { ActionOperators, Guidance, Merged, OperatorStrategy } from '../operator-strategy.js';
import type { Aggregator } from './aggregator.js';
import type { Rewards } from './rewards.js';

/** A problem compiled into one family of graphs. */
export interface GraphProblem<G> {
  readonly graphs: FunctionGraphs<G>;
  readonly rewards: Rewards<G>;
  /** Only where the backups are a contraction. */
  readonly aggregator?: Aggregator;
  /** Changes a graph outside the planned states so that it gets smaller. */
  simplify(f: G): G;
  /** By action: the expectation of a function one step later, or the greatest value that it can have. */
  expectations(f: G, isGreatest?: boolean): G[];
  /** The least and the greatest of `f − g` on the planned states. */
  spanOfDifference(f: G, g: G): Range;
  /** Frees every graph that was made since compiling. */
  reset(): void;
}

export interface ActionGraphs<G> {
  readonly compiled: GraphProblem<G>;
  byAction: G[];
  best?: G;
}

/**
 * The operators on function graphs. Between backups a value function is a flat graph, which needs
 * no care from a garbage collector and survives a change of the variable order.
 */
export abstract class GraphStrategy<
  G,
  P extends GraphProblem<G> = GraphProblem<G>,
> implements OperatorStrategy<FlatGraph, ActionGraphs<G>> {
  abstract readonly engine: 'diagram' | 'tree';
  private readonly weightedSums: number;
  private hasManyTies = false;
  private readonly loadedCodes = new WeakMap<DecisionRule, FlatGraph>();

  constructor(
    protected readonly problem: Problem,
    protected compiled: P,
    private readonly actionSets: ActionSets,
  ) {
    this.weightedSums = mostWeightedSums(problem);
  }

  /**
   * An expectation is a chain of weighted sums `w·f + (1 − w)·g`. Each rounds four times, and twice
   * more in its weight, which is a probability divided by a running total.
   */
  get roundings(): number {
    return 6 * this.weightedSums;
  }

  get byAction(): ActionOperators<FlatGraph> {
    const frozen = (make: (compiled: P) => G[]): FlatGraph[] => {
      const { compiled } = this;
      compiled.reset();
      return make(compiled).map((f) => compiled.graphs.freeze(compiled.simplify(f)));
    };
    return {
      rewards: () =>
        frozen(({ graphs, rewards }) =>
          rewards.byAction.map((own) => graphs.add(own, rewards.common)),
        ),
      expectations: (f) => frozen((compiled) => compiled.expectations(compiled.graphs.thaw(f))),
      greatest: (f) => frozen((compiled) => compiled.expectations(compiled.graphs.thaw(f), true)),
    };
  }

  regress(value: FlatGraph): ActionGraphs<G> {
    const { compiled } = this;
    compiled.reset();
    const discounted = value.withLeaves(value.leaves.map((leaf) => this.problem.discount * leaf));
    return { compiled, byAction: compiled.expectations(compiled.graphs.thaw(discounted)) };
  }

  add({ compiled, byAction }: ActionGraphs<G>): ActionGraphs<G> {
    const { graphs, rewards } = compiled;
    return { compiled, byAction: byAction.map((f, at) => graphs.add(f, rewards.byAction[at])) };
  }

  maximise(actionValues: ActionGraphs<G>): FlatGraph {
    const { compiled } = actionValues;
    const { graphs } = compiled;
    actionValues.best = actionValues.byAction.reduce((f, g) => compiled.simplify(graphs.max(f, g)));
    return withCommonReward(compiled, actionValues.best);
  }

  follow({ compiled, byAction }: ActionGraphs<G>, rule: DecisionRule): FlatGraph {
    const { graphs, rewards } = compiled;
    const codes = graphs.thaw(this.codesOf(rule));
    const zero = graphs.constant(0);
    let mass = zero;
    let mean = graphs.constant(-Infinity);
    byAction.forEach((values, action) => {
      let chance = graphs.map(codes, (code) => chanceIn(rule.distributions[code], action));
      if (rule.amongAllowed) chance = graphs.apply(ifAllowed, chance, rewards.byAction[action]);
      mass = graphs.add(mass, chance);
      mean = compiled.simplify(graphs.mix(graphs.apply(shareOf, chance, mass), values, mean));
    });
    return withCommonReward(compiled, mean);
  }

  argmax({ compiled, byAction, best }: ActionGraphs<G>, tolerance: number): Decisions {
    const { graphs, rewards } = compiled;
    const never = graphs.constant(0);
    const optimal = byAction.map((values) =>
      compiled.simplify(graphs.nearlyReaches(values, best!, tolerance)),
    );
    // Zero is also the empty set of actions.
    const finish = (f: G): FlatGraph =>
      graphs.freeze(compiled.simplify(graphs.mix(rewards.terminal, never, f)));
    const { sets, isComplete } = this.gatherSets(compiled, optimal);
    const flat = finish(sets);
    const choice = flat.withLeaves(flat.leaves.map((set) => this.actionSets.publish(set)));
    return isComplete ? { choice } : { choice, ties: optimal.map(finish) };
  }

  distance(next: FlatGraph, previous: FlatGraph): Range {
    const { compiled } = this;
    const { graphs } = compiled;
    return compiled.spanOfDifference(graphs.thaw(next), graphs.thaw(previous));
  }

  zero(): FlatGraph {
    return FlatGraph.constant(this.problem.signature.sizes, 0);
  }

  load(f: StateFunction): FlatGraph {
    const { compiled } = this;
    return compiled.graphs.freeze(compiled.simplify(compiled.graphs.thaw(asGraph(f))));
  }

  tabulate(formula: Formula): FlatGraph {
    const { graphs } = this.compiled;
    return graphs.freeze(
      this.compiled.simplify(new FormulaCompiler(graphs, this.problem.signature).value(formula)),
    );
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

  aggregate(value: FlatGraph, { work, rule }: Guidance<FlatGraph>): FlatGraph | undefined {
    return this.compiled.aggregator?.aggregate(value, work, rule);
  }

  reorganise(value: FlatGraph): FlatGraph {
    return value;
  }

  private codesOf(rule: DecisionRule): FlatGraph {
    if (!this.loadedCodes.has(rule)) this.loadedCodes.set(rule, this.load(rule.codes));
    return this.loadedCodes.get(rule)!;
  }

  /** Each state's set of optimal actions, or only the first of them if the sets are too many. */
  private gatherSets(
    compiled: GraphProblem<G>,
    optimal: readonly G[],
  ): { sets: G; isComplete: boolean } {
    const { actionSets } = this;
    const { graphs } = compiled;
    const isComplete = !this.hasManyTies;
    const mostSets = actionSets.affordableCount;
    let sets = graphs.constant(NO_ACTIONS);
    for (const [action, isOptimal] of optimal.entries()) {
      const extend = (set: number, isIn: number): number =>
        isIn && (isComplete || set === NO_ACTIONS) ? actionSets.with(set, action) : set;
      sets = compiled.simplify(graphs.apply(extend, sets, isOptimal));
      if (actionSets.count <= mostSets) continue;
      this.hasManyTies = true;
      return this.gatherSets(compiled, optimal);
    }
    return { sets, isComplete };
  }
}

function withCommonReward<G>(compiled: GraphProblem<G>, ofActions: G): FlatGraph {
  const { graphs, rewards } = compiled;
  const future = graphs.mix(rewards.terminal, graphs.constant(0), ofActions);
  return graphs.freeze(compiled.simplify(graphs.add(future, rewards.common)));
}

function ifAllowed(chance: number, reward: number): number {
  return reward === -Infinity ? 0 : chance;
}

function shareOf(part: number, whole: number): number {
  return part === 0 ? 0 : part / whole;
}

/** The longest such chain under any action: an effect with k outcomes adds k − 1 to it. */
function mostWeightedSums({ signature, actions }: Problem): number {
  const widths = new Map<Formula, number>();
  const widthOf = (effect: Formula): number => {
    if (effect.kind === 'chance') return effect.outcomes.length;
    if (effect.kind === 'distribution') return Infinity;
    if (!widths.has(effect)) {
      widths.set(
        effect,
        branchesOf(effect).reduce((most, part) => Math.max(most, widthOf(part)), 1),
      );
    }
    return widths.get(effect)!;
  };
  return actions.reduce((most, { effects }) => {
    let weightedSums = 0;
    for (const [target, { formula }] of effects) {
      weightedSums += Math.min(widthOf(formula), signature.targets[target].values.length) - 1;
    }
    return Math.max(most, weightedSums);
  }, 0);
}
