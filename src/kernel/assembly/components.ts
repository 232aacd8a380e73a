import { choiceRow, rowStart, stateCount, targets } from './flat-problem';
import { Ints, NO_INTS } from './memory';

const DONE = i32.MAX_VALUE;

let order = NO_INTS;
let rank = NO_INTS;
let lowest = NO_INTS;
let nextEntry = NO_INTS;
let path = NO_INTS;

type ComponentVisitor = (states: Ints, length: i32) => void;

/**
 * Visits the strongly connected components of a policy's chain, each after all that it leads to, by
 * Tarjan's method. Within one, a state comes roughly after its successors.
 */
export function forEachComponent(choices: Ints, visit: ComponentVisitor): void {
  order = order.holding(stateCount);
  rank = rank.renewed(stateCount);
  lowest = lowest.holding(stateCount);
  nextEntry = nextEntry.holding(stateCount);
  path = path.holding(stateCount);
  let ranked = 0;
  // Finished states whose component is still open fill `order` from the front.
  let open = 0;
  for (let root = 0; root < stateCount; root++) {
    path[0] = root;
    for (let depth = rank[root] === 0 ? 0 : -1; depth >= 0;) {
      const state = path[depth];
      const row = choiceRow[choices[state]];
      if (rank[state] === 0) {
        rank[state] = ++ranked;
        lowest[state] = ranked;
        nextEntry[state] = rowStart[row];
      }
      if (nextEntry[state] < rowStart[row + 1]) {
        const target = targets[nextEntry[state]];
        if (rank[target] === 0) path[++depth] = target;
        else {
          lowest[state] = min(lowest[state], lowest[target]);
          nextEntry[state] += 1;
        }
        continue;
      }
      depth--;
      order[open++] = state;
      if (lowest[state] < rank[state]) continue;
      const end = open;
      while (open > 0 && rank[order[open - 1]] >= rank[state]) lowest[order[--open]] = DONE;
      visit(order.from(open), end - open);
    }
  }
}
