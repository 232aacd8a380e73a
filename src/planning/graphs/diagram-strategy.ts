import { type Diagram, Diagrams } from '../../graph/diagrams.js';
import { EffectCompiler } from '../../graph/effect-compiler.js';
import type { FlatGraph } from '../../graph/flat-graph.js';
import type { Meter } from '../../graph/meter.js';
import { sift } from '../../graph/sifting.js';
import type { ActionSets } from '../action-sets.js';
import { Allowance } from '../budget.js';
import type { StateSet } from '../policy/policy-data.js';
import type { Problem } from '../problem.js';
import { type GraphProblem, GraphStrategy } from './graph-strategy.js';
import { PlannedStates } from './planned-states.js';
import { Regression } from './regression.js';
import { compileRewards, type Rewards } from './rewards.js';
import { withOutcomes } from './variable-order.js';

/** Collecting this early keeps the store within the processor's cache. */
const COLLECT_AFTER_CELLS = 1 << 15;
/** Below this, sifting cannot win back the time that it takes to start. */
const LEAST_WORK_BEFORE_SIFTING = 2e6;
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
    order: readonly number[],
    actionSets: ActionSets,
    meter: Meter,
  ) {
    super(problem, new DiagramProblem(problem, states, order, meter), actionSets, meter);
  }

  /** Sifts whenever the work has doubled and the diagram has grown, and more seldom if that fails. */
  override reorganise(value: FlatGraph): FlatGraph {
    const old = this.compiled;
    const work = this.workSoFar + old.allowance.work;
    if (work < this.siftAtWork || value.size < this.siftAtSize) return value;
    const { order, before, after } = sift(value, old.order, SIFTING_SHARE * work, this.meter);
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
}

/** A problem compiled under one order of the variables. */
class DiagramProblem implements GraphProblem<Diagram> {
  readonly allowance: Allowance;
  readonly graphs: Diagrams;
  readonly planned: PlannedStates;
  readonly rewards: Rewards<Diagram>;
  private readonly regression: Regression;
  private survivors: number;

  constructor(
    problem: Problem,
    states: StateSet | undefined,
    readonly order: readonly number[],
    meter: Meter,
  ) {
    this.allowance = new Allowance(meter);
    this.graphs = new Diagrams(
      problem.signature.sizes,
      withOutcomes(problem, order),
      this.allowance,
    );
    this.planned = new PlannedStates(this.graphs, states);
    const simplify = (f: Diagram): Diagram => this.simplify(f);
    const compiler = new EffectCompiler(this.graphs, problem.signature);
    this.rewards = compileRewards(problem, compiler, simplify);
    this.regression = new Regression(problem.actions, this.graphs, compiler, simplify);
    this.graphs.store.pin();
    this.survivors = this.graphs.store.end;
  }

  simplify(f: Diagram): Diagram {
    return this.planned.simplify(f);
  }

  expectations(f: Diagram): Diagram[] {
    return this.regression.expectations(f);
  }

  retain(live: Diagram[]): Diagram[] {
    const { store } = this.graphs;
    if (store.end < 2 * this.survivors + COLLECT_AFTER_CELLS) return live;
    const moved = this.graphs.collect(live);
    this.survivors = store.end;
    return moved;
  }
}
