import { ENDING_ROW, type FlatMdp } from './flat-mdp.js';

/**
 * Writes a discounted Markov chain as one without a discount, in which each step may end the run. Its
 * nodes are the states, then one for that end, and then the points within a step that states share.
 * Callers number those points on from the states.
 */
export class ChainWriter {
  private readonly rowStart = [0, 0];
  private readonly choiceRow: number[] = [];
  private readonly rewards: number[] = [];
  private readonly targets: number[] = [];
  private readonly probabilities: number[] = [];
  /** By point: its node, or 0 while it has none. */
  private readonly nodes: Int32Array;
  private readonly points: number[] = [];
  private ending = 0;

  constructor(
    private readonly stateCount: number,
    pointCount: number,
    private readonly discount: number,
  ) {
    this.nodes = new Int32Array(pointCount);
  }

  /** From the node that is being written, to a state or a point. */
  move(to: number, chance: number): void {
    const { stateCount, nodes, discount } = this;
    const isState = to < stateCount;
    if (isState) this.ending += chance * (1 - discount);
    this.targets.push(isState ? to : (nodes[to] ||= stateCount + this.points.push(to)));
    this.probabilities.push(isState ? chance * discount : chance);
  }

  /** Ends a node. The states come first, in their order. */
  close(reward: number): void {
    const { rowStart, targets } = this;
    if (this.ending > 0) {
      targets.push(this.stateCount);
      this.probabilities.push(this.ending);
    }
    this.ending = 0;
    this.choiceRow.push(
      targets.length === rowStart.at(-1) ? ENDING_ROW : rowStart.push(targets.length) - 2,
    );
    this.rewards.push(reward);
  }

  /** @param describe Makes the moves of a point, and returns what it pays. */
  finish(describe: (point: number) => number): FlatMdp {
    this.close(0);
    for (const point of this.points) this.close(describe(point));
    const stateCount = this.rewards.length;
    return {
      stateCount,
      choiceStart: new Int32Array(stateCount + 1).map((_, node) => node),
      choiceRow: new Int32Array(this.choiceRow),
      rewards: new Float64Array(this.rewards),
      rowStart: new Int32Array(this.rowStart),
      targets: new Int32Array(this.targets),
      probabilities: new Float64Array(this.probabilities),
    };
  }
}
