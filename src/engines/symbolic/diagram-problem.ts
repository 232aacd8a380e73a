import { type Diagram, type Diagrams, ONE, ZERO } from '../../graph/diagrams.js';
import type { Address } from '../../kernel/exports.js';
import type { Range } from '../../model/interval.js';
import { setDiagram } from '../../policy/as-graph.js';
import { withOutcomes } from '../../problem/variable-order.js';
import { Allowance } from '../../support/budget.js';
import type { Meter } from '../../support/meter.js';
import type { EngineSetup } from '../engine.js';
import { Aggregator } from './aggregator.js';
import { DiagramCompiler } from './diagram-compiler.js';
import type { GraphProblem } from './graph-strategy.js';
import { RegressionSchedule } from './regression-schedule.js';
import { compileRewards, type Rewards } from './rewards.js';

/** Snapping near sums together widens the error bound, so small regressions go without. */
const CELLS_BEFORE_SNAPPING = 2 ** 17;

/** A problem compiled under one order of the variables. */
export class DiagramProblem implements GraphProblem<Diagram> {
  readonly allowance: Allowance;
  readonly compilingWork: number;
  readonly graphs: Diagrams;
  readonly aggregator?: Aggregator;
  readonly rewards: Rewards<Diagram>;
  private readonly planned: Diagram;
  private readonly firstSteps: readonly Address[];

  constructor(
    { problem, reachability, workload }: EngineSetup,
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
    this.planned = setDiagram(this.graphs, reachability.reach().set);
    const simplify = (f: Diagram): Diagram => this.simplify(f);
    this.rewards = compileRewards(problem, compiler, simplify);
    const schedule = new RegressionSchedule(compiler, simplify);
    this.firstSteps = problem.actions.map((action) => schedule.of(action));
    if (workload.isContraction)
      this.aggregator = new Aggregator(problem, compiler, this.planned, this.allowance);
    compiler.shareLotteries();
    this.graphs.pin();
    this.compilingWork = this.allowance.work;
  }

  simplify(f: Diagram): Diagram {
    return this.graphs.simplify(f, this.planned);
  }

  expectations(f: Diagram, isGreatest: boolean = false): Diagram[] {
    const core = this.graphs.kernel.exports;
    core.snapFrom(core.cellsInUse() + CELLS_BEFORE_SNAPPING);
    try {
      return this.firstSteps.map((step) =>
        core.expectation(f, step, this.planned, Number(isGreatest)),
      );
    } finally {
      core.stopSnapping();
    }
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
