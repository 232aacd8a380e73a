import type { FlatGraph } from '../../graph/flat-graph.js';
import type { Meter } from '../../support/meter.js';
import type { Measure } from './propagator.js';
import type { Marginals } from './marginals.js';

/** Sums a function over all states. A variable that a path skips counts once for each value. */
export class Mass implements Measure {
  readonly total: number;
  /** By node: the sum over its own variable and all those below. */
  private readonly sums: Float64Array;
  private readonly nodes: number[] = [];

  /**
   * @param order The state variables as the graph tests them.
   * @param positions By variable: its place in that order.
   */
  constructor(
    private readonly graph: FlatGraph,
    private readonly order: readonly number[],
    private readonly positions: Int32Array,
    meter: Meter,
  ) {
    const { cells, sizes } = graph;
    meter.spend(cells.length);
    this.sums = new Float64Array(cells.length);
    for (let node = 0; node < cells.length; node = graph.after(node)) {
      const below = positions[cells[node]] + 1;
      for (let index = 0; index < sizes[cells[node]]; index++) {
        this.sums[node] += this.sumFrom(below, cells[node + 1 + index]);
      }
      this.nodes.push(node);
    }
    this.total = this.sumFrom(0, graph.root);
  }

  /** Adds the sum for each value of each variable. The function must not be negative. */
  addTo(marginals: Marginals): void {
    const { graph, order, positions, sums, nodes } = this;
    const { cells, sizes } = graph;
    // By node, the mass that passes through it; by position, the mass that skips it.
    const passing = new Float64Array(cells.length);
    const skipping = new Float64Array(order.length);
    const send = (mass: number, from: number, child: number): void => {
      if (mass === 0) return;
      if (child >= 0) passing[child] += mass;
      for (let at = this.positionOf(child) - 1; at >= from; at--) skipping[at] += mass;
    };
    send(this.total, 0, graph.root);
    for (let at = nodes.length - 1; at >= 0; at--) {
      const node = nodes[at];
      const variable = cells[node];
      for (let index = 0; index < sizes[variable]; index++) {
        const child = cells[node + 1 + index];
        const mass = passing[node] * (this.sumFrom(positions[variable] + 1, child) / sums[node]);
        marginals[variable][index] += mass;
        send(mass, positions[variable] + 1, child);
      }
    }
    order.forEach((variable, position) => {
      const share = skipping[position] / sizes[variable];
      for (let index = 0; index < sizes[variable]; index++) marginals[variable][index] += share;
    });
  }

  private positionOf(node: number): number {
    return node < 0 ? this.order.length : this.positions[this.graph.cells[node]];
  }

  /** The sum of a node's function over the variables from a position down. */
  private sumFrom(position: number, node: number): number {
    const { graph, order } = this;
    let sum = node < 0 ? graph.leaves[~node] : this.sums[node];
    if (sum === 0) return 0;
    for (let at = this.positionOf(node) - 1; at >= position; at--) sum *= graph.sizes[order[at]];
    return sum;
  }
}
