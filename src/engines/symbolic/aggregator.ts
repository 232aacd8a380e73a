import type { Diagram } from '../../graph/diagrams.js';
import type { FlatGraph } from '../../graph/flat-graph.js';
import type { Allowance } from '../../support/budget.js';
import { type DecisionRule, spreadDistribution } from '../../policy/fixed/fixed-policy.js';
import { Dynamics } from '../kernel-dynamics.js';
import type { Problem } from '../../problem/problem.js';
import type { DiagramCompiler } from './diagram-compiler.js';

/**
 * An aggregation step (Bertsekas and Castañon 1989): the states that share a leaf of the value
 * function count as one, and the small problem among the leaves is solved by policy iteration.
 */
export class Aggregator {
  /** @param meter The one that the compiler's diagrams report to. */
  constructor(
    private readonly problem: Problem,
    private readonly compiler: DiagramCompiler,
    private readonly planned: Diagram,
    private readonly meter: Allowance,
  ) {
    new Dynamics(problem, compiler, meter).describe();
  }

  aggregate(value: FlatGraph, work: number, rule?: DecisionRule): FlatGraph | undefined {
    const { diagrams } = this.compiler;
    const { kernel } = diagrams;
    const core = kernel.exports;
    if (rule) kernel.host.chanceOf = this.chancesUnder(rule);
    diagrams.upload(value);
    const isBuilt = this.meter.attempt(work, () => {
      core.buildLeafProblem(this.planned, rule ? 1 : 0);
      return true;
    });
    diagrams.recover();
    if (!isBuilt) return undefined;
    core.solve(core.leavesOfFlat(), this.problem.discount, work);
    return value.withLeaves(kernel.doubles(core.leavesOfFlat(), value.leaves.length).slice());
  }

  private chancesUnder({ codes, distributions }: DecisionRule): (action: number) => number {
    const core = this.compiler.diagrams.kernel.exports;
    const state = new Int32Array(this.problem.signature.variables.length);
    const chances = new Float64Array(this.problem.actions.length);
    return (action) => {
      if (action > 0) return chances[action];
      for (let slot = 0; slot < state.length; slot++) state[slot] = core.valueInSlot(slot);
      spreadDistribution(distributions[codes.at(state)], chances);
      return chances[0];
    };
  }
}
