// State functions as they are stored: a layout, and the numbers in it.
import { FlatGraph } from '../graph/flat-graph.js';
import type { Decisions, StateFunction } from './policy-data.js';
import { DenseTable, type Entries, SparseTable } from './tables.js';

export function numbersOf(f: StateFunction): Entries {
  return f instanceof FlatGraph ? f.leaves : f.entries;
}

export function withNumbers(f: StateFunction, numbers: Float64Array): StateFunction {
  if (f instanceof FlatGraph) return f.withLeaves(numbers);
  return f instanceof DenseTable
    ? new DenseTable(f.sizes, f.order, numbers)
    : new SparseTable(f.states, numbers);
}

/** Whether each state has its number at the same place in both. */
export function haveOneLayout(f: StateFunction, g: StateFunction): boolean {
  if (numbersOf(f).length !== numbersOf(g).length) return false;
  if (f instanceof FlatGraph)
    return g instanceof FlatGraph && f.root === g.root && areEqual(f.cells, g.cells);
  if (f instanceof DenseTable) return g instanceof DenseTable && areEqual(f.order, g.order);
  return g instanceof SparseTable && f.states === g.states;
}

/** It compares what is stored, so it may miss decisions that are equal. */
export function areAlike(one: Decisions, other: Decisions): boolean {
  const [these, those] = [one, other].map(({ choice, ties = [], covered = [] }) =>
    [choice, ties, covered].flat(),
  );
  return (
    these.length === those.length &&
    these.every((f, at) => {
      const g = those[at];
      return f === g || (haveOneLayout(f, g) && areEqual(numbersOf(f), numbersOf(g)));
    })
  );
}

function areEqual(one: ArrayLike<number>, other: ArrayLike<number>): boolean {
  if (one.length !== other.length) return false;
  for (let at = 0; at < one.length; at++) if (one[at] !== other[at]) return false;
  return true;
}
