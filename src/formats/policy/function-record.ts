import { FlatGraph } from '../../graph/flat-graph.js';
import { numbersOf } from '../../policy/contents.js';
import type { StateFunction, StateSet } from '../../policy/policy-data.js';
import { StateList } from '../../policy/state-list.js';
import { DenseTable, SparseTable } from '../../policy/tables.js';
import { ensure, isIndex, isObject, listOf } from './damage.js';
import { graphRecord, readGraph } from './graph-record.js';
import type { JsonObject } from './layout.js';
import { listRecord, readList } from './list-record.js';
import { packArray, unpackArray } from './packed-array.js';

/** The states that a function is over. */
export interface Domain {
  readonly sizes: Int32Array;
  readonly planned?: StateSet;
}

export function functionRecord(stateFunction: StateFunction): JsonObject {
  if (stateFunction instanceof FlatGraph) return graphRecord(stateFunction);
  const entries = packArray(stateFunction.entries);
  if (stateFunction instanceof SparseTable) return { kind: 'sparse', entries };
  return { kind: 'dense', order: stateFunction.order, entries };
}

export function readFunction(record: unknown, domain: Domain, what: string): StateFunction {
  const { sizes, planned } = domain;
  ensure(isObject(record), `${what} is missing`);
  if (record.kind === 'graph') return readGraph(record, sizes, what);
  ensure(record.kind === 'dense' || record.kind === 'sparse', `${what} is of an unknown kind`);
  const types = ['float64', 'uint8', 'uint16', 'uint32'] as const;
  const entries = unpackArray(record.entries, types, `the entries of ${what}`);
  const wrongLength = `${what} has the wrong length`;
  if (record.kind === 'sparse') {
    ensure(planned instanceof StateList, `${what} needs a list of planned states`);
    ensure(entries.length === planned.count, wrongLength);
    return new SparseTable(planned, entries);
  }
  const order = listOf(record.order, `the order of ${what}`);
  ensure(
    order.every((variable) => isIndex(variable, sizes.length)) &&
      order.length === sizes.length &&
      new Set(order).size === sizes.length,
    `the order of ${what} does not list each variable once`,
  );
  ensure(entries.length === sizes.reduce((product, size) => product * size, 1), wrongLength);
  return new DenseTable(sizes, order, entries);
}

export function setRecord(set: StateSet): JsonObject {
  return set instanceof FlatGraph ? graphRecord(set) : listRecord(set);
}

export function readSet(record: unknown, sizes: Int32Array, role: 'planned' | 'lost'): StateSet {
  const what = `the set of ${role} states`;
  ensure(
    isObject(record) && (record.kind === 'graph' || record.kind === 'list'),
    `${what} is of an unknown kind`,
  );
  if (record.kind === 'list') {
    const list = readList(record, sizes, role);
    ensure(list.count > 0, `${what} is empty`);
    return list;
  }
  const graph = readGraph(record, sizes, what);
  ensure(allIndices(graph, 2), `${what} has a leaf other than 0 and 1`);
  ensure(leadsToOne(graph), `${what} is empty`);
  return graph;
}

function leadsToOne(graph: FlatGraph): boolean {
  const { cells, leaves } = graph;
  const known = new Uint8Array(cells.length);
  const leads = (node: number): boolean => (node < 0 ? leaves[~node] : known[node]) === 1;
  for (let node = 0; node < cells.length; node = graph.after(node)) {
    known[node] = Number(graph.childrenOf(node).some(leads));
  }
  return leads(graph.root);
}

export function allFinite(stateFunction: StateFunction): boolean {
  const numbers = numbersOf(stateFunction);
  for (let at = 0; at < numbers.length; at++) if (!Number.isFinite(numbers[at])) return false;
  return true;
}

export function allIndices(stateFunction: StateFunction, bound: number): boolean {
  const numbers = numbersOf(stateFunction);
  for (let at = 0; at < numbers.length; at++) if (!isIndex(numbers[at], bound)) return false;
  return true;
}
