import { type Diagram, Diagrams, ONE, ZERO } from '../../graph/diagrams.js';
import type { FlatGraph } from '../../graph/flat-graph.js';
import { sift, type Sifted } from '../../graph/sifting.js';
import type { Address } from '../../kernel/exports.js';
import type { Meter } from '../../kernel/meter.js';
import type { Range } from '../../model/interval.js';
import type { ActionSets } from '../action-sets.js';
import { Allowance } from '../budget.js';
import { setDiagram } from '../policy/as-graph.js';
import type { StateSet } from '../policy/policy-data.js';
import { canJump, type Problem } from '../problem.js';
import { DiagramCompiler } from './diagram-compiler.js';
import { type GraphProblem, GraphStrategy } from './graph-strategy.js';
import { Jumper } from './jumper.js';
import { Moves } from './moves.js';
import { compileRewards, type Rewards } from './rewards.js';
import { withOutcomes } from './variable-order.js';

/** Below this, sifting cannot win back the time that it takes to start. */
const LEAST_WORK_BEFORE_SIFTING = 3e4;
/** The share of the work so far that one sifting may take. */
const SIFTING_SHARE = 0.5;
/** A new order must leave no more of the nodes than this. */
const WORTHWHILE_SHRINKING = 0.75;

/** SPUDD: value iteration on decision diagrams. */
export class DiagramStrategy extends GraphStrategy<Diagram, DiagramProblem> {
  readonly engine = 'diagram';
  private siftAtWork = LEAST_WORK_BEFORE_SIFTING;
  private siftAtSize = 0;
  private workSoFar = 0;

  constructor(
    problem: Problem,
    private readonly states: StateSet | undefined,
    private readonly firstOrder: readonly number[],
    actionSets: ActionSets,
    private readonly meter: Meter,
  ) {
    super(problem, new DiagramProblem(problem, states, firstOrder, meter), actionSets);
  }

  /** Sifts whenever the work has doubled and the diagram has grown, and more seldom if that fails. */
  override reorganise(value: FlatGraph): FlatGraph {
    const old = this.compiled;
    const work = this.workSoFar + old.allowance.work;
    if (work < this.siftAtWork || value.size < this.siftAtSize) return value;
    const sifted = sift(old.graphs, value, old.order, SIFTING_SHARE * work);
    const { order, before, after } = this.reversedIfAsGood(value, sifted, SIFTING_SHARE * work);
    this.siftAtWork = 4 * work;
    this.siftAtSize = 1.5 * (value.size - before + after);
    if (after > WORTHWHILE_SHRINKING * before) return value;

    // An order that suits the values may still be hopeless for the model's own diagrams.
    const trial = new Allowance(this.meter);
    const compiled = trial.attempt(
      2 * work,
      () => new DiagramProblem(this.problem, this.states, order, trial),
    );
    (compiled ? old.allowance : trial).release();
    if (!compiled) return value;
    this.compiled = compiled;
    this.workSoFar = work;
    this.siftAtWork = 2 * work;
    return this.load(value);
  }

  /**
   * Sifting cannot place the variables that the values do not test yet. Along a chain of causes they
   * arrive one by one, from the reward backwards; if that order suits the first, it suits the rest.
   */
  private reversedIfAsGood(value: FlatGraph, sifted: Sifted, work: number): Sifted {
    if (sifted.untested < sifted.order.length / 2) return sifted;
    const order = [...this.firstOrder].reverse();
    const trial = new Allowance(this.meter);
    const size = trial.attempt(work, () => {
      const diagrams = new Diagrams(value.sizes, withOutcomes(this.problem, order), trial);
      return diagrams.size(diagrams.thaw(value));
    });
    trial.release();
    const after = (size ?? Infinity) - value.leaves.length;
    return after <= sifted.after ? { ...sifted, order, after } : sifted;
  }
}

/** A problem compiled under one order of the variables. */
class DiagramProblem implements GraphProblem<Diagram> {
  readonly allowance: Allowance;
  readonly graphs: Diagrams;
  readonly jumper?: Jumper;
  readonly rewards: Rewards<Diagram>;
  private readonly planned: Diagram;
  private readonly firstMoves: readonly Address[];

  constructor(
    problem: Problem,
    states: StateSet | undefined,
    readonly order: readonly number[],
    meter: Meter,
  ) {
    this.allowance = new Allowance(meter);
    const compiler = new DiagramCompiler(
      problem.signature,
      withOutcomes(problem, order),
      this.allowance,
    );
    this.graphs = compiler.diagrams;
    this.planned = setDiagram(this.graphs, states);
    const simplify = (f: Diagram): Diagram => this.simplify(f);
    this.rewards = compileRewards(problem, compiler, simplify);
    const moves = new Moves(compiler, simplify);
    this.firstMoves = problem.actions.map((action) => moves.of(action));
    if (canJump(problem)) this.jumper = new Jumper(problem, compiler, this.planned, this.allowance);
    compiler.shareLotteries();
    this.graphs.pin();
  }

  simplify(f: Diagram): Diagram {
    return this.graphs.simplify(f, this.planned);
  }

  expectations(f: Diagram): Diagram[] {
    const core = this.graphs.kernel.exports;
    return this.firstMoves.map((move) => core.expectation(f, move, this.planned));
  }

  spanOfDifference(f: Diagram, g: Diagram): Range {
    const { graphs, planned } = this;
    const core = graphs.kernel.exports;
    if (planned === ONE) core.searchDifference(f, g);
    else core.searchDifference(this.simplify(graphs.subtract(f, g)), ZERO);
    return { min: core.leastFound(), max: core.greatestFound() };
  }

  reset(): void {
    this.graphs.recover();
    this.graphs.collect([]);
  }
}
