import { type Meter, UNMETERED } from '../support/meter.js';
import type { FlatGraph } from './flat-graph.js';
import { SparseGraph } from './sparse-graph.js';

export type Drawable = FlatGraph | SparseGraph;

export interface Branch {
  /** The indices of the variable's values that lead there. */
  readonly values: readonly number[];
  /** A reference into the graph; undefined for the part that is left out. */
  readonly target: number | undefined;
}

/** A graph, or its top, with parallel edges merged. */
export interface Drawing {
  readonly graph: Drawable;
  /** By inner node, from the root down. */
  readonly branches: ReadonlyMap<number, readonly Branch[]>;
  /** References, so below zero. */
  readonly leaves: readonly number[];
  /** The inner nodes and leaves that are shown. */
  readonly size: number;
  readonly isCut: boolean;
}

/** Keeps the `maxNodes` nodes that are nearest to the root. */
export function drawingOf(
  graph: Drawable,
  maxNodes: number = Infinity,
  meter: Meter = UNMETERED,
): Drawing {
  const shown = new Set([graph.root]);
  const branches = new Map<number, Branch[]>();
  const leaves: number[] = [];
  let isCut = false;
  // A set also iterates over what is added on the way, so this is a breadth-first search.
  for (const node of shown) {
    if (node < 0) {
      leaves.push(node);
      continue;
    }
    const targets = Array.from(graph.childrenOf(node), (child) => {
      if (shown.size < maxNodes) shown.add(child);
      return shown.has(child) ? child : undefined;
    });
    meter.spend(targets.length);
    isCut ||= targets.includes(undefined);
    branches.set(node, mergeParallel(graph, node, targets));
  }
  return { graph, branches, leaves, size: shown.size, isCut };
}

/** Takes a target for each child of a node, and gives a branch for each target. */
export function mergeParallel<T>(
  graph: Drawable,
  node: number,
  targets: Iterable<T>,
): { values: number[]; target: T }[] {
  const valuesByTarget = new Map<T, number[]>();
  const values = graph instanceof SparseGraph ? graph.nodes[node].values : undefined;
  let at = 0;
  for (const target of targets) {
    if (!valuesByTarget.has(target)) valuesByTarget.set(target, []);
    valuesByTarget.get(target)!.push(values ? values[at] : at);
    at++;
  }
  return Array.from(valuesByTarget, ([target, values]) => ({ values, target }));
}

/** The rows that the edges cross, added up. A layered layout places a point at each crossing. */
export function edgeLength({ branches }: Drawing): number {
  const rows = new Map<number | undefined, number>();
  const rowOf = (node: number | undefined): number => rows.get(node) ?? 0;
  // Parents are stored after their children.
  const nodes = [...branches.keys()].sort((a, b) => b - a);
  for (const node of nodes) {
    for (const { target } of branches.get(node)!) {
      if (target !== undefined) rows.set(target, Math.max(rowOf(target), rowOf(node) + 1));
    }
  }
  let length = 0;
  for (const node of nodes) {
    for (const { target } of branches.get(node)!)
      length += Math.max(1, rowOf(target) - rowOf(node));
  }
  return length;
}
