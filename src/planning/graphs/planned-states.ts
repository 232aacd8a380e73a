import type { Diagram, Diagrams } from '../../graph/diagrams.js';
import type { FlatGraph } from '../../graph/flat-graph.js';
import { ONE, ZERO } from '../../graph/node-store.js';
import { SetOperations } from '../../graph/set-operations.js';
import { setDiagram } from '../policy/as-graph.js';
import type { StateSet } from '../policy/policy-data.js';

/** The states whose values matter, as a diagram. A graph may say anything about the others. */
export class PlannedStates {
  readonly members: Diagram;
  private readonly sets: SetOperations;

  constructor(
    readonly diagrams: Diagrams,
    set?: StateSet,
  ) {
    this.members = setDiagram(diagrams, set);
    this.sets = new SetOperations(diagrams);
  }

  simplify(f: Diagram): Diagram {
    return this.sets.simplify(f, this.members);
  }

  /** For each leaf of a simplified graph, a planned state that leads to it. */
  representatives(graph: FlatGraph, variableCount: number): Int32Array[] {
    const { diagrams } = this;
    const { cells, sizes } = graph;
    const found = new Array<Int32Array>(graph.leaves.length);
    const path = new Int32Array(variableCount).fill(-1);
    // Most nodes are met with one set only.
    const firstSets = new Int32Array(cells.length);
    const otherSets = new Set<string>();
    let missing = found.length;
    const visit = (node: number, members: Diagram): void => {
      if (node < 0) {
        if (found[~node]) return;
        const rest = members === ONE ? undefined : diagrams.find(members, (value) => value === 1);
        found[~node] = path.map((index, variable) => (index < 0 ? (rest?.[variable] ?? 0) : index));
        missing--;
        return;
      }
      if (firstSets[node] === members) return;
      if (firstSets[node] === 0) firstSets[node] = members;
      else if (otherSets.size === otherSets.add(`${node} ${members}`).size) return;
      const variable = cells[node];
      for (let index = 0; index < sizes[variable] && missing > 0; index++) {
        path[variable] = index;
        const part = diagrams.restrict(members, variable, index);
        if (part !== ZERO) visit(cells[node + 1 + index], part);
      }
      path[variable] = -1;
    };
    visit(graph.root, this.members);
    return found;
  }
}
