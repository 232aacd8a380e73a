import type { FlatMdp } from '../../engines/sparse/flat-mdp.js';
import type { Meter } from '../../support/meter.js';

/** Following one entry of a row takes this many units of a meter's work. */
export const ENTRY_WORK = 1 / 16;
const DONE = 2 ** 31 - 1;

/** Component k has the states from `starts[k]` up to `starts[k + 1]`, and leads only to earlier ones. */
export interface Components {
  readonly states: Int32Array;
  readonly starts: readonly number[];
}

export function forEachComponent(
  { states, starts }: Components,
  visit: (members: Int32Array) => void,
): void {
  for (let at = 1; at < starts.length; at++) visit(states.subarray(starts[at - 1], starts[at]));
}

/** Finds strongly connected components, by Tarjan's method without recursion. */
export class ComponentFinder {
  /** When the search met a state; 0 before that. */
  private readonly rank: Int32Array;
  /** The least rank that a state leads back to. `DONE` hides it from the search. */
  private readonly lowest: Int32Array;
  private readonly nextChoice: Int32Array;
  private readonly nextEntry: Int32Array;
  private readonly path: Int32Array;
  private readonly open: Int32Array;

  constructor(
    private readonly mdp: FlatMdp,
    private readonly meter: Meter,
  ) {
    const byState = (): Int32Array => new Int32Array(mdp.stateCount);
    this.rank = byState().fill(DONE);
    this.lowest = byState().fill(DONE);
    this.nextChoice = byState();
    this.nextEntry = byState();
    this.path = byState();
    this.open = byState();
  }

  /** Among some states, along the marked choices, or along those of a policy if one is given. */
  find(among: Int32Array, marks?: Uint8Array, policy?: Int32Array): Components {
    const { rank, lowest, nextChoice, nextEntry, path, open } = this;
    const { choiceStart, choiceRow, rowStart, targets } = this.mdp;
    for (let at = 0; at < among.length; at++) rank[among[at]] = 0;
    const states = new Int32Array(among.length);
    const starts = [0];
    let ranked = 0;
    let opened = 0;
    let closed = 0;
    let entries = 0;
    for (let root = 0; root < among.length; root++) {
      path[0] = among[root];
      search: for (let depth = rank[path[0]] === 0 ? 0 : -1; depth >= 0;) {
        const state = path[depth];
        if (rank[state] === 0) {
          rank[state] = lowest[state] = ++ranked;
          nextChoice[state] = policy ? policy[state] : choiceStart[state];
          nextEntry[state] = 0;
        }
        const end = policy ? policy[state] + 1 : choiceStart[state + 1];
        for (let choice = nextChoice[state]; choice < end; choice++, nextEntry[state] = 0) {
          if (marks && !marks[choice]) continue;
          const row = choiceRow[choice];
          for (let entry = nextEntry[state] || rowStart[row]; entry < rowStart[row + 1]; entry++) {
            const target = targets[entry];
            entries++;
            if (rank[target] === 0) {
              nextChoice[state] = choice;
              nextEntry[state] = entry;
              path[++depth] = target;
              continue search;
            }
            if (lowest[target] < lowest[state]) lowest[state] = lowest[target];
          }
        }
        depth--;
        open[opened++] = state;
        if (lowest[state] < rank[state]) continue;
        const top = opened;
        while (opened > 0 && rank[open[opened - 1]] >= rank[state]) lowest[open[--opened]] = DONE;
        for (let at = opened; at < top; at++) states[closed++] = open[at];
        starts.push(closed);
      }
    }
    this.meter.spend(2 * ENTRY_WORK * entries);
    return { states, starts };
  }
}

/** The same components, with the states of each in the order that they have in a list of them all. */
export function sortedBy(
  components: Components,
  list: Int32Array,
  indexOf: Int32Array,
): Components {
  const { starts } = components;
  for (let index = 0, at = 0; index + 1 < starts.length; index++) {
    for (; at < starts[index + 1]; at++) indexOf[components.states[at]] = index;
  }
  const next = starts.slice();
  const states = new Int32Array(list.length);
  for (let at = 0; at < list.length; at++) states[next[indexOf[list[at]]]++] = list[at];
  return { states, starts };
}
