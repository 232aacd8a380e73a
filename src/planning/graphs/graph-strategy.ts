import { FlatGraph } from '../../graph/flat-graph.js';
import type { FunctionGraphs } from '../../graph/function-graphs.js';
import { type Formula, partsOf } from '../../model/formula.js';
import { type Range, rangeOf } from '../../model/interval.js';
import { type ActionSets, NO_ACTIONS } from '../action-sets.js';
import type { Merged, OperatorStrategy } from '../operator-strategy.js';
import { asGraph } from '../policy/as-graph.js';
import type { StateFunction } from '../policy/policy-data.js';
import type { Problem } from '../problem.js';
import type { Jumper } from './jumper.js';
import type { Rewards } from './rewards.js';

/** A problem compiled into one family of graphs. */
export interface GraphProblem<G> {
  readonly graphs: FunctionGraphs<G>;
  readonly rewards: Rewards<G>;
  /** Only for a discounted problem without a horizon. */
  readonly jumper?: Jumper;
  /** Changes a graph outside the planned states so that it gets smaller. */
  simplify(f: G): G;
  /** By action: the expectation of a function one step later. */
  expectations(f: G): G[];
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
  readonly roundings: number;

  constructor(
    protected readonly problem: Problem,
    protected compiled: P,
    private readonly actionSets: ActionSets,
  ) {
    this.roundings = mixingRoundings(problem);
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
    const { graphs, rewards } = compiled;
    const best = actionValues.byAction.reduce((f, g) => compiled.simplify(graphs.max(f, g)));
    actionValues.best = best;
    const future = graphs.mix(rewards.terminal, graphs.constant(0), best);
    return graphs.freeze(compiled.simplify(graphs.add(future, rewards.common)));
  }

  argmax({ compiled, byAction, best }: ActionGraphs<G>, tolerance: number): FlatGraph {
    const { actionSets } = this;
    const { graphs, rewards } = compiled;
    const none = graphs.constant(NO_ACTIONS);
    const sets = byAction.reduce((earlier, values, action) => {
      const near = compiled.simplify(graphs.nearlyReaches(values, best!, tolerance));
      const extend = (set: number, isIn: number): number =>
        isIn ? actionSets.with(set, action) : set;
      return compiled.simplify(graphs.apply(extend, earlier, near));
    }, none);
    const flat = graphs.freeze(compiled.simplify(graphs.mix(rewards.terminal, none, sets)));
    return flat.withLeaves(flat.leaves.map((set) => actionSets.publish(set)));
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
    return this.compiled.jumper?.jump(value, work);
  }

  reorganise(value: FlatGraph): FlatGraph {
    return value;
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
