import type { FlatProblem } from './flat-problem.js';

const DONE = 0x7fffffff;

/** Finds the strongly connected components of a policy's chain, by Tarjan's method. */
export class Components {
  /** States by component, and within one roughly each after its successors. */
  readonly order: Int32Array;
  private readonly rank: Int32Array;
  private readonly lowest: Int32Array;
  private readonly nextEntry: Int32Array;
  private readonly path: Int32Array;

  constructor(private readonly problem: FlatProblem) {
    const count = problem.stateCount;
    this.order = new Int32Array(count);
    this.rank = new Int32Array(count);
    this.lowest = new Int32Array(count);
    this.nextEntry = new Int32Array(count);
    this.path = new Int32Array(count);
  }

  /** Visits each component, as a stretch of `order`, after all those that it leads to. */
  forEach(choices: Int32Array, visit: (start: number, end: number) => void): void {
    const { order, rank, lowest, nextEntry, path } = this;
    const { choiceRow, rowStart, targets } = this.problem;
    rank.fill(0);
    let ranked = 0;
    // Finished states whose component is still open fill `order` from the front.
    let open = 0;
    for (let root = 0; root < rank.length; root++) {
      if (rank[root] !== 0) continue;
      let depth = 0;
      path[0] = root;
      while (depth >= 0) {
        const state = path[depth];
        const row = choiceRow[choices[state]];
        if (rank[state] === 0) {
          rank[state] = lowest[state] = ++ranked;
          nextEntry[state] = rowStart[row];
        }
        if (nextEntry[state] < rowStart[row + 1]) {
          const target = targets[nextEntry[state]];
          if (rank[target] === 0) path[++depth] = target;
          else {
            lowest[state] = Math.min(lowest[state], lowest[target]);
            nextEntry[state]++;
          }
          continue;
        }
        depth--;
        order[open++] = state;
        if (lowest[state] < rank[state]) continue;
        const end = open;
        while (open > 0 && rank[order[open - 1]] >= rank[state]) lowest[order[--open]] = DONE;
        visit(open, end);
      }
    }
  }
}
