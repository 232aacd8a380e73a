import type { Diagram } from '../../graph/diagrams.js';
import type { FlatGraph } from '../../graph/flat-graph.js';
import type { Allowance } from '../budget.js';
import { Dynamics } from '../dynamics.js';
import type { Problem } from '../problem.js';
import type { DiagramCompiler } from './diagram-compiler.js';

/** Solves the small problem among the leaves of a value function, diagram or tree. */
export class Jumper {
  /** @param meter The one that the compiler's diagrams report to. */
  constructor(
    private readonly problem: Problem,
    private readonly compiler: DiagramCompiler,
    private readonly planned: Diagram,
    private readonly meter: Allowance,
  ) {
    new Dynamics(problem, compiler, meter).describe();
  }

  jump(value: FlatGraph, work: number): FlatGraph | undefined {
    const { diagrams } = this.compiler;
    const { kernel } = diagrams;
    const core = kernel.exports;
    diagrams.upload(value);
    const isBuilt = this.meter.attempt(work, () => {
      core.buildLeafProblem(this.planned);
      return true;
    });
    diagrams.recover();
    if (!isBuilt) return undefined;
    core.solve(core.leavesOfFlat(), this.problem.discount, work);
    return value.withLeaves(kernel.doubles(core.leavesOfFlat(), value.leaves.length).slice());
  }
}
