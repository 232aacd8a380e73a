import { type Diagram, type Diagrams, ONE, ZERO } from '../../graph/diagrams.js';
import { EffectCompiler } from '../../graph/effect-compiler.js';
import { LEAF } from '../../graph/function-graphs.js';
import { type Tree, Trees } from '../../graph/trees.js';
import { type Range, rangeOf } from '../../model/interval.js';
import { setDiagram } from '../../policy/as-graph.js';
import type { Action, Problem } from '../../problem/problem.js';
import { withOutcomes } from '../../problem/variable-order.js';
import { Allowance } from '../../support/budget.js';
import type { EngineSetup, RunningEngine } from '../engine.js';
import { Aggregator } from './aggregator.js';
import { DiagramCompiler } from './diagram-compiler.js';
import { type GraphProblem, GraphStrategy } from './graph-strategy.js';
import { compileRewards, type Rewards } from './rewards.js';

export function startSvi(setup: EngineSetup, reason: string): RunningEngine {
  const reach = setup.reachability.reach();
  const strategy = new TreeStrategy(setup.problem, new TreeProblem(setup), setup.actionSets);
  return { strategy, reach, reason };
}

/** The operators on decision trees, as in SVI (Boutilier, Dearden and Goldszmidt 2000). */
class TreeStrategy extends GraphStrategy<Tree> {
  readonly engine = 'tree';
}

class TreeProblem implements GraphProblem<Tree> {
  readonly graphs: Trees;
  readonly aggregator?: Aggregator;
  readonly rewards: Rewards<Tree>;
  private readonly diagrams: Diagrams;
  private readonly planned: Diagram;
  private readonly compiler: EffectCompiler<Tree>;

  private readonly problem: Problem;

  constructor({ problem, reachability, workload, budget: meter }: EngineSetup) {
    const { signature } = (this.problem = problem);
    // The trees need no order; the set of planned states and the aggregation steps do.
    const { order } = reachability;
    const allowance = new Allowance(meter);
    const ordered = new DiagramCompiler(signature, withOutcomes(problem, order), allowance);
    this.diagrams = ordered.diagrams;
    this.planned = setDiagram(this.diagrams, reachability.reach().set);
    if (workload.isContraction)
      this.aggregator = new Aggregator(problem, ordered, this.planned, allowance);
    this.graphs = new Trees(signature.sizes, meter);
    this.compiler = new EffectCompiler(this.graphs, signature);
    this.rewards = compileRewards(problem, this.compiler, (f) => this.simplify(f));
  }

  simplify(f: Tree, members: Diagram = this.planned): Tree {
    if (members === ONE || f.variable === LEAF) return f;
    const children = f.children.map((child, index) => {
      const part = this.diagrams.restrict(members, f.variable, index);
      return part === ZERO ? undefined : this.simplify(child, part);
    });
    const filler = children.find((child) => child !== undefined)!;
    // A copy of a large subtree would cost more than a leaf of it.
    const isAlone = children.every((child) => child === undefined || child === filler);
    let leaf = filler;
    while (leaf.variable !== LEAF) leaf = leaf.children[0];
    return isAlone
      ? filler
      : this.graphs.branch(
          f.variable,
          children.map((child) => child ?? leaf),
        );
  }

  expectations(f: Tree, isGreatest: boolean = false): Tree[] {
    const { compiler } = this;
    return this.problem.actions.map((action) =>
      action.coupled.reduceRight(
        (tree, target) => {
          const effect = action.effects.get(target)!.formula;
          return compiler.eliminate(
            tree,
            effect,
            compiler.signature.outcomeSlot(target),
            isGreatest,
          );
        },
        this.regress(f, action, isGreatest),
      ),
    );
  }

  spanOfDifference(f: Tree, g: Tree): Range {
    return rangeOf(this.graphs.freeze(this.simplify(this.graphs.subtract(f, g))).leaves);
  }

  reset(): void {
    this.graphs.recover();
    this.diagrams.recover();
  }

  /** Leaves the outcomes that other effects read as tests in the tree. */
  private regress(f: Tree, action: Action, isGreatest: boolean): Tree {
    if (f.variable === LEAF) return f;
    const outcomes = f.children.map((child) => this.regress(child, action, isGreatest));
    const effect = action.effects.get(f.variable);
    const slot = this.problem.signature.outcomeSlot(f.variable);
    if (!effect) return this.graphs.branch(f.variable, outcomes);
    if (action.coupled.includes(f.variable)) return this.graphs.branch(slot, outcomes);
    const transition = this.compiler.transition(effect.formula, slot);
    return this.simplify(this.compiler.expect(transition, outcomes, isGreatest));
  }
}
