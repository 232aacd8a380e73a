import { type Diagram, Diagrams, ONE, ZERO } from '../graph/diagrams.js';
import type { Drawable } from '../graph/drawing.js';
import { FlatGraph } from '../graph/flat-graph.js';
import type { SparseGraph, SparseNode } from '../graph/sparse-graph.js';
import { type Meter, UNMETERED } from '../support/meter.js';
import { foldList, sparseGraphOf } from './list-graph.js';
import type { StateFunction, StateSet } from './policy-data.js';
import type { StateList } from './state-list.js';
import { DenseTable, SparseTable } from './tables.js';

/** A drawing leaves out the values that no planned state has, if they outnumber the others so far. */
const MOST_CELLS_PER_EDGE = 16;

/** Any state function as a graph. States that were not planned go wherever that is simplest. */
export function asGraph(f: StateFunction, planned?: StateSet, meter: Meter = UNMETERED): FlatGraph {
  // A graph was simplified while it was planned.
  if (f instanceof FlatGraph) return f;
  if (f instanceof SparseTable && isOver(f, planned))
    return filledIn(sparseGraphOf(f, meter), f.states.sizes, meter);
  const isDense = f instanceof DenseTable;
  const diagrams = isDense
    ? new Diagrams(f.sizes, f.order, meter)
    : new Diagrams(f.states.sizes, undefined, meter);
  const whole = isDense
    ? denseDiagram(diagrams, f, meter)
    : listDiagram(diagrams, f.states, (index) => diagrams.constant(f.entries[index]));
  const states = setDiagram(diagrams, planned);
  return diagrams.freeze(states === ZERO ? whole : diagrams.simplify(whole, states));
}

/** The same for people. Its size is in proportion to the function's, however wide the variables are. */
export function asDrawable(
  f: StateFunction,
  planned?: StateSet,
  meter: Meter = UNMETERED,
): Drawable {
  if (!(f instanceof SparseTable && isOver(f, planned))) return asGraph(f, planned, meter);
  const graph = sparseGraphOf(f, meter);
  const { sizes } = f.states;
  let excess = 0;
  for (const { variable, values } of graph.nodes)
    excess += sizes[variable] - MOST_CELLS_PER_EDGE * values.length;
  return excess > 0 ? graph : filledIn(graph, sizes, meter);
}

/** No set stands for all states. */
export function setDiagram(diagrams: Diagrams, set?: StateSet): Diagram {
  if (!set) return ONE;
  return set instanceof FlatGraph ? diagrams.thaw(set) : listDiagram(diagrams, set, () => ONE);
}

export function setGraph(set: StateSet, meter?: Meter): FlatGraph {
  if (set instanceof FlatGraph) return set;
  const diagrams = new Diagrams(set.sizes, undefined, meter);
  return diagrams.freeze(setDiagram(diagrams, set));
}

function isOver({ states }: SparseTable, planned?: StateSet): boolean {
  return states === planned && states.count > 0;
}

/** A value without a child goes where the first one does. */
function filledIn(graph: SparseGraph, sizes: Int32Array, meter: Meter): FlatGraph {
  const diagrams = new Diagrams(sizes, undefined, meter);
  const branch = brancher(diagrams);
  const made: Diagram[] = [];
  const diagramOf = (node: number): Diagram =>
    node < 0 ? diagrams.constant(graph.leaves[~node]) : made[node];
  for (const node of graph.nodes) {
    const children = node.children.map(diagramOf);
    made.push(branch({ ...node, children }, children[0]));
  }
  return diagrams.freeze(diagramOf(graph.root));
}

/** The diagrams must have the table's variables in the table's order. */
function denseDiagram(
  diagrams: Diagrams,
  { sizes, order, entries }: DenseTable,
  meter: Meter,
): Diagram {
  // Neighbours are mostly alike, so each part is compared with the one before it, and only one that
  // differs goes to the kernel.
  const build = (depth: number, start: number, length: number): Diagram => {
    if (length === 1) return diagrams.constant(entries[start]);
    const children = rows[depth];
    const stride = length / children.length;
    meter.spend(children.length / 2 + length / 32);
    children[0] = build(depth + 1, start, stride);
    for (let value = 1; value < children.length; value++) {
      const from = start + value * stride;
      let same = 0;
      while (same < stride && entries[from + same] === entries[from + same - stride]) same++;
      children[value] = same === stride ? children[value - 1] : build(depth + 1, from, stride);
    }
    return diagrams.branch(order[depth], children);
  };
  const rows = order.map((variable) => new Int32Array(sizes[variable]));
  return build(0, 0, entries.length);
}

/** Zero outside the list. */
function listDiagram(
  diagrams: Diagrams,
  states: StateList,
  leafOf: (index: number) => Diagram,
): Diagram {
  if (states.count === 0) return ZERO;
  const branch = brancher(diagrams);
  // The kernel reports the work, as it makes each node.
  return foldList(
    states,
    diagrams.order.filter((variable) => variable < states.sizes.length),
    {
      leaf: (members, from, _, isSplitFully) => (isSplitFully ? leafOf(members[from]) : undefined),
      node: (node) => branch(node, ZERO),
    },
    UNMETERED,
  );
}

/** Makes a node from the children of some values, and one for all the others. */
function brancher(diagrams: Diagrams): (node: SparseNode, otherwise: Diagram) => Diagram {
  const rows: Int32Array[] = [];
  return ({ variable, values, children }, otherwise) => {
    const row = (rows[variable] ??= new Int32Array(diagrams.sizes[variable])).fill(otherwise);
    for (let at = 0; at < values.length; at++) row[values[at]] = children[at];
    return diagrams.branch(variable, row);
  };
}
