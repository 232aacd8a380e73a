import { forEachState } from '../model/state-space.js';
import type { StateSet } from './policy-data.js';
import { StateList } from './state-list.js';

/** Visits the states of a set, or all without one, in one array. False if `visit` said so. */
export function forEachMember(
  sizes: Int32Array,
  set: StateSet | undefined,
  visit: (state: Int32Array) => boolean,
): boolean {
  if (!set) return forEachState(sizes, visit);
  const state = new Int32Array(sizes.length);
  if (set instanceof StateList) {
    for (let index = 0; index < set.count; index++)
      if (!visit(set.stateAt(index, state))) return false;
    return true;
  }
  const isTested = new Uint8Array(sizes.length);
  const descend = (node: number): boolean => {
    if (node < 0) {
      if (set.leaves[~node] === 0) return true;
      const free = Int32Array.from(sizes.keys()).filter((variable) => !isTested[variable]);
      return forEachState(
        free.map((variable) => sizes[variable]),
        (values) => {
          for (let at = 0; at < free.length; at++) state[free[at]] = values[at];
          return visit(state);
        },
      );
    }
    const variable = set.variableOf(node);
    isTested[variable] = 1;
    const isWhole = set.childrenOf(node).every((child, index) => {
      state[variable] = index;
      return descend(child);
    });
    isTested[variable] = 0;
    return isWhole;
  };
  return descend(set.root);
}
