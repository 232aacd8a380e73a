// Graphs of listed states, made with work in proportion to the list.
import { SparseGraph, type SparseNode } from '../graph/sparse-graph.js';
import type { Meter } from '../support/meter.js';
import type { StateList } from './state-list.js';
import type { SparseTable } from './tables.js';

interface ListFolder {
  /** The result for `members[from..to)`, or undefined to split them further. */
  leaf(members: Int32Array, from: number, to: number, isSplitFully: boolean): number | undefined;
  node(node: SparseNode): number;
}

/** Splits a list that is not empty by each variable in turn, and combines the parts from the bottom up. */
export function foldList(
  states: StateList,
  order: readonly number[],
  folder: ListFolder,
  meter: Meter,
): number {
  const members = new Int32Array(states.count);
  for (let at = 0; at < members.length; at++) members[at] = at;
  const spare = new Int32Array(members.length);
  const keys = new Int32Array(members.length);
  const places = new Int32Array(states.sizes.reduce((a, b) => Math.max(a, b), 0));

  /** A counting sort that touches only the values that occur. Returns where each value's members end. */
  const sort = (from: number, to: number, variable: number, values: number[]): number[] => {
    if (to - from === 1) {
      values.push(states.valueOf(members[from], variable));
      return [to];
    }
    for (let at = from; at < to; at++) {
      const value = (keys[at] = states.valueOf((spare[at] = members[at]), variable));
      if (places[value]++ === 0) values.push(value);
    }
    if (values.length > 1) values.sort((a, b) => a - b);
    const ends: number[] = [];
    for (let at = 0, end = from; at < values.length; at++) {
      const count = places[values[at]];
      places[values[at]] = end;
      ends.push((end += count));
    }
    for (let at = from; at < to; at++) members[places[keys[at]]++] = spare[at];
    for (let at = 0; at < values.length; at++) places[values[at]] = 0;
    return ends;
  };

  const fold = (from: number, to: number, depth: number): number => {
    const leaf = folder.leaf(members, from, to, depth === order.length);
    if (leaf !== undefined) return leaf;
    const variable = order[depth];
    const values: number[] = [];
    const ends = sort(from, to, variable, values);
    meter.spend(values.length + (to - from) / 4);
    const children: number[] = [];
    for (let at = 0; at < ends.length; at++)
      children.push(fold(at > 0 ? ends[at - 1] : from, ends[at], depth + 1));
    return folder.node({ variable, values, children });
  };
  return fold(0, members.length, 0);
}

/** Tests a variable only where its value makes a difference among the listed states. */
export function sparseGraphOf({ states, entries }: SparseTable, meter: Meter): SparseGraph {
  const nodes: SparseNode[] = [];
  const nodesByContent = new Map<string, number>();
  const leaves = new Map<number, number>();
  const folder: ListFolder = {
    leaf(members, from, to) {
      const entry = entries[members[from]];
      for (let at = from + 1; at < to; at++) if (entries[members[at]] !== entry) return undefined;
      let leaf = leaves.get(entry);
      if (leaf === undefined) leaves.set(entry, (leaf = ~leaves.size));
      return leaf;
    },
    node(node) {
      const { variable, values, children } = node;
      if (children.every((child) => child === children[0])) return children[0];
      meter.spend(8 + children.length);
      const key = `${variable} ${values.join()} ${children.join()}`;
      if (!nodesByContent.has(key)) nodesByContent.set(key, nodes.push(node) - 1);
      return nodesByContent.get(key)!;
    },
  };
  const root = foldList(states, [...states.sizes.keys()], folder, meter);
  return new SparseGraph(nodes, Float64Array.from(leaves.keys()), root);
}
