import type { FlatGraph } from '../../graph/flat-graph.js';
import type { Meter } from '../../graph/meter.js';
import type { Lottery } from '../../model/lottery.js';
import { NO_ACTIONS } from '../action-sets.js';
import type { Action, Problem } from '../problem.js';
import type { Stepper } from '../stepper.js';
import { FINAL_ROW, FlatProblem } from '../tables/flat-problem.js';

/**
 * The small problem whose states are the leaves of a value function, each acting as one state that
 * leads to it does. Once the leaves are the right partition, its solution is the optimal value.
 */
export class LeafProblem {
  readonly flat: FlatProblem;
  /** By `reference + leafCount`, for the nodes that one step can reach. */
  private readonly masses: Float64Array;
  private readonly isReached: Uint8Array;
  private readonly reached: number[] = [];
  /** In step with `reached`; none for a leaf. */
  private readonly lotteries: (Lottery | undefined)[] = [];
  private readonly leafCount: number;

  constructor(
    private readonly problem: Problem,
    private readonly stepper: Stepper,
    private readonly graph: FlatGraph,
    private readonly meter: Meter,
  ) {
    this.flat = new FlatProblem(meter);
    this.leafCount = graph.leaves.length;
    this.masses = new Float64Array(this.leafCount + graph.cells.length);
    this.isReached = new Uint8Array(this.masses.length);
  }

  /** Call it for each leaf in turn. */
  add(representative: Int32Array): void {
    const { stepper, flat } = this;
    const { actions, stateReward, sharedReward } = this.problem;
    stepper.evaluator.load(representative);
    const own = stepper.sum(stateReward);
    if (stepper.isTerminal()) flat.addChoice(FINAL_ROW, own, NO_ACTIONS);
    else {
      const common = own + stepper.sum(sharedReward);
      for (const action of actions) {
        if (!stepper.allows(action)) continue;
        if (action.coupled.length === 0) this.spread(action, 1);
        else stepper.forEachCase(action, action.coupled, (chance) => this.spread(action, chance));
        flat.addChoice(flat.finishRow(), common + stepper.reward(action), NO_ACTIONS);
      }
    }
    flat.finishState();
  }

  /** Pours probability from the root down to the leaves, parents before children. */
  private spread(action: Action, chance: number): void {
    const { masses, reached, lotteries, leafCount } = this;
    const { cells, root } = this.graph;
    masses[leafCount + this.reach(action, root)] = chance;
    const work = reached.length;
    while (reached.length > 0) {
      const node = reached.pop()!;
      const lottery = lotteries.pop();
      const mass = masses[leafCount + node];
      masses[leafCount + node] = 0;
      this.isReached[leafCount + node] = 0;
      if (!lottery) this.flat.addEntry(~node, mass);
      for (let i = 0; lottery && i < lottery.indices.length; i++) {
        masses[leafCount + cells[node + 1 + lottery.indices[i]]] += mass * lottery.probabilities[i];
      }
    }
    this.meter.spend(1 + work / 2);
  }

  private reach(action: Action, node: number): number {
    if (this.isReached[this.leafCount + node]) return node;
    this.isReached[this.leafCount + node] = 1;
    const { cells } = this.graph;
    const lottery = node < 0 ? undefined : this.stepper.outcome(action, cells[node]);
    for (let i = 0; lottery && i < lottery.indices.length; i++) {
      this.reach(action, cells[node + 1 + lottery.indices[i]]);
    }
    this.reached.push(node);
    this.lotteries.push(lottery);
    return node;
  }
}
