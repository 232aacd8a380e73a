import { countMembers } from '../graph/count-members.js';
import { advance, forEachState } from '../model/state-space.js';
import { scramble } from '../support/hash.js';
import type { Meter } from '../support/meter.js';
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

export function countStates(sizes: Int32Array, set: StateSet): number {
  if (set instanceof StateList) return set.count;
  return set.leaves.includes(1) ? countMembers(set, sizes) : 0;
}

/** The states of some sets, or all without any, in one array. The last variable changes fastest. */
export function* orderedMembers(
  sizes: Int32Array,
  sets: readonly StateSet[] | undefined,
  meter: Meter,
): Generator<Int32Array> {
  const state = new Int32Array(sizes.length);
  if (!sets) {
    do yield state;
    while (advance(sizes, state));
    return;
  }
  const list = new StateList(sizes);
  for (const set of sets) {
    forEachMember(sizes, set, (member) => {
      meter.spend(sizes.length);
      list.add(member);
      return true;
    });
  }
  for (const index of radixOrder(list, meter)) yield list.stateAt(index, state);
}

/** States spread over a set, or over all without one. They are the same each time, and may repeat. */
export function* sampleMembers(
  sizes: Int32Array,
  set: StateSet | undefined,
  count: number,
): Generator<Int32Array> {
  if (set && countStates(sizes, set) === 0) return;
  let seed = 1;
  const below = (bound: number): number => ((seed = scramble(seed, 1)) >>> 0) % bound;
  for (let taken = 0; taken < count; taken++) {
    if (set instanceof StateList) {
      yield set.stateAt(below(set.count));
      continue;
    }
    const state = sizes.map(below);
    for (let node = set?.root ?? -1; node >= 0;) {
      const [variable, children] = [set!.variableOf(node), set!.childrenOf(node)];
      const isEmpty = (child: number): boolean => child < 0 && set!.leaves[~child] === 0;
      for (let tried = 0; tried < children.length && isEmpty(children[state[variable]]); tried++)
        state[variable] = (state[variable] + 1) % children.length;
      node = children[state[variable]];
    }
    if (set?.at(state) !== 0) yield state;
  }
}

/** A stable counting sort by each variable, from the last to the first. */
function radixOrder(list: StateList, meter: Meter): Int32Array {
  let order = new Int32Array(list.count).map((_, index) => index);
  let spare = new Int32Array(list.count);
  for (let variable = list.sizes.length - 1; variable >= 0; variable--) {
    meter.spend(list.count);
    const starts = new Int32Array(list.sizes[variable] + 1);
    for (const index of order) starts[list.valueOf(index, variable) + 1]++;
    for (let value = 1; value < starts.length; value++) starts[value] += starts[value - 1];
    for (const index of order) spare[starts[list.valueOf(index, variable)]++] = index;
    [order, spare] = [spare, order];
  }
  return order;
}
