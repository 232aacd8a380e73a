import { type Diagram, Diagrams } from '../../graph/diagrams.js';
import type { FlatGraph } from '../../graph/flat-graph.js';
import { sift, type Sifted } from '../../graph/sifting.js';
import { withOutcomes } from '../../problem/variable-order.js';
import { Allowance } from '../../support/budget.js';
import type { Meter } from '../../support/meter.js';
import type { EngineSetup, RunningEngine } from '../engine.js';
import { DiagramProblem } from './diagram-problem.js';
import { type ActionGraphs, GraphStrategy } from './graph-strategy.js';

/** Below this, sifting cannot win back the time that it takes to start. */
const LEAST_WORK_BEFORE_SIFTING = 1.5e4;
/** The share of the work so far that one sifting may take. */
const SIFTING_SHARE = 0.5;
/** A new order must leave no more of the nodes than this. */
const WORTHWHILE_SHRINKING = 0.85;
/** Under a new order, compiling and regressing may take this many times the work, and a little more. */
const TOLERATED_SLOWING = 3;
const SLACK_WORK = 2e4;

export function startSpudd(
  setup: EngineSetup,
  reason: string,
  meter: Meter = setup.budget,
): RunningEngine {
  const reach = setup.reachability.reach();
  return { strategy: new DiagramStrategy(setup, meter), reach, reason };
}

/** The operators on decision diagrams, as in SPUDD (Hoey, St-Aubin, Hu and Boutilier 1999). */
class DiagramStrategy extends GraphStrategy<Diagram, DiagramProblem> {
  readonly engine = 'diagram';
  private siftAtWork = LEAST_WORK_BEFORE_SIFTING;
  private siftAtSize = 0;
  private workSoFar = 0;
  private regressionWork = 0;
  /** The problem under the old order, until the new one has shown that it is no worse. */
  private fallback?: DiagramProblem;

  private readonly firstOrder: readonly number[];

  constructor(
    private readonly setup: EngineSetup,
    private readonly meter: Meter,
  ) {
    const { order } = setup.reachability;
    super(setup.problem, new DiagramProblem(setup, order, meter), setup.actionSets);
    this.firstOrder = order;
  }

  get order(): readonly number[] {
    return this.compiled.order;
  }

  /** The kernel may replace a weighted sum by one that is six roundings away, which doubles the count. */
  override get roundings(): number {
    return super.roundings * (this.compiled.graphs.kernel.exports.hasSnapped() ? 2 : 1);
  }

  override regress(value: FlatGraph): ActionGraphs<Diagram> {
    const { compiled, fallback } = this;
    const { work } = compiled.allowance;
    const futures = fallback
      ? compiled.allowance.attempt(toleratedAfter(this.regressionWork), () => super.regress(value))
      : super.regress(value);
    this.fallback = undefined;
    if (futures) {
      this.regressionWork = compiled.allowance.work - work;
      fallback?.allowance.release();
      return futures;
    }
    compiled.allowance.release();
    this.compiled = fallback!;
    this.workSoFar -= fallback!.allowance.work;
    this.siftAtWork *= 8;
    return this.regress(value);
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
      toleratedAfter(old.compilingWork),
      () => new DiagramProblem(this.setup, order, trial),
    );
    if (!compiled) {
      trial.release();
      return value;
    }
    this.fallback = old;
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

function toleratedAfter(work: number): number {
  return TOLERATED_SLOWING * work + SLACK_WORK;
}
