import { type Diagram, Diagrams, ONE, ZERO } from '../graph/diagrams.js';
import { FlatGraph } from '../graph/flat-graph.js';
import type { StateFunction, StateSet } from './policy-data.js';
import type { StateList } from './state-list.js';
import { DenseTable } from './tables.js';

/** Any state function as a graph. States that were not planned go wherever that is simplest. */
export function asGraph(f: StateFunction, planned?: StateSet): FlatGraph {
  // A graph was simplified while it was planned.
  if (f instanceof FlatGraph) return f;
  const isDense = f instanceof DenseTable;
  const diagrams = isDense ? new Diagrams(f.sizes, f.order) : new Diagrams(f.states.sizes);
  const whole = isDense
    ? denseDiagram(diagrams, f)
    : listDiagram(diagrams, f.states, (index) => diagrams.constant(f.entries[index]));
  const states = setDiagram(diagrams, planned);
  return diagrams.freeze(states === ZERO ? whole : diagrams.simplify(whole, states));
}

/** No set stands for all states. */
export function setDiagram(diagrams: Diagrams, set?: StateSet): Diagram {
  if (!set) return ONE;
  return set instanceof FlatGraph ? diagrams.thaw(set) : listDiagram(diagrams, set, () => ONE);
}

export function setGraph(set: StateSet): FlatGraph {
  if (set instanceof FlatGraph) return set;
  const diagrams = new Diagrams(set.sizes);
  return diagrams.freeze(setDiagram(diagrams, set));
}

/** The diagrams must have the table's variables in the table's order. */
function denseDiagram(diagrams: Diagrams, { sizes, order, entries }: DenseTable): Diagram {
  let layer = Int32Array.from(entries, (entry) => diagrams.constant(entry));
  for (const variable of [...order].reverse()) {
    const below = layer;
    layer = new Int32Array(below.length / sizes[variable]).map((_, at) =>
      diagrams.branch(variable, below.subarray(at * sizes[variable], (at + 1) * sizes[variable])),
    );
  }
  return layer[0];
}

/** Zero outside the list. */
function listDiagram(
  diagrams: Diagrams,
  states: StateList,
  leafOf: (index: number) => Diagram,
): Diagram {
  const order = diagrams.order.filter((variable) => variable < states.sizes.length);
  const build = (members: readonly number[] | undefined, depth: number): Diagram => {
    if (!members) return ZERO;
    if (depth === order.length) return leafOf(members[0]);
    const variable = order[depth];
    const groups = new Array<number[] | undefined>(states.sizes[variable]);
    for (const member of members) (groups[states.valueOf(member, variable)] ??= []).push(member);
    return diagrams.branch(
      variable,
      Array.from(groups, (group) => build(group, depth + 1)),
    );
  };
  return build([...new Array(states.count).keys()], 0);
}
