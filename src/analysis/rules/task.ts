import { type Diagram, Diagrams, ZERO } from '../../graph/diagrams.js';
import { FlatGraph } from '../../graph/flat-graph.js';
import { orderOf } from '../../graph/graph-order.js';
import { asGraph, setDiagram } from '../../policy/as-graph.js';
import type { Decisions, PolicyData, StateFunction } from '../../policy/policy-data.js';
import { StateList } from '../../policy/state-list.js';
import type { WorkLimit } from './work-limit.js';

/** Stands for an action where the state is terminal. */
export const NO_ACTION = -1;

const WIDE = 256;
const MOST_WIDE_CELLS = 2 ** 24;

/** What a list of rules must achieve. The variable after the state's own picks a stage. */
export interface Task {
  readonly sizes: Int32Array;
  readonly order: readonly number[];
  /** The states that need a rule. */
  readonly planned: FlatGraph;
  /** By action: the planned states where it is optimal, if there are any. */
  readonly optimal: ReadonlyMap<number, FlatGraph>;
}

/** Whether a diagram of the listed states may be too large to try, with a child for each value of a wide variable. */
export function isTooWide({ planned }: PolicyData): boolean {
  if (!(planned instanceof StateList)) return false;
  let [nodes, cells] = [1, 0];
  for (const size of planned.sizes) {
    if (size > WIDE) cells += nodes * size;
    nodes = Math.min(nodes * size, planned.count);
  }
  return cells > MOST_WIDE_CELLS;
}

export function taskOf(data: PolicyData, stages: readonly Decisions[], work: WorkLimit): Task {
  const count = data.variables.length;
  const graphOf = (f: StateFunction): FlatGraph => {
    work.spend(f.bytes);
    return asGraph(f, data.planned, work);
  };
  const graphs = stages.map(({ choice, ties }) => ({
    choice: graphOf(choice),
    ties: ties?.map(graphOf),
  }));
  const last = graphs[graphs.length - 1];
  const others = [data.planned, ...graphs.map(({ choice }) => choice)];
  const order = [
    count,
    ...orderOf(
      count,
      [last.choice, ...(last.ties ?? [])],
      others.filter((other) => other instanceof FlatGraph),
    ),
  ];
  const sizes = Int32Array.from([...data.variables.map((v) => v.values.length), stages.length]);
  const diagrams = new Diagrams(sizes, order, work);
  const all = setDiagram(diagrams, data.planned);
  const planned = stages.map(({ covered }) => (covered ? diagrams.thaw(covered) : all));

  const byStage = new Map<number, Diagram[]>();
  graphs.forEach(({ choice, ties }, stage) => {
    for (const [action, graph] of optimalSets(data, choice, ties)) {
      work.spend(graph.cells.length);
      if (!byStage.has(action)) byStage.set(action, new Array<Diagram>(stages.length).fill(ZERO));
      byStage.get(action)![stage] = diagrams.intersection(planned[stage], diagrams.thaw(graph));
    }
  });
  const optimal = new Map<number, FlatGraph>();
  for (const [action, sets] of [...byStage].sort(([a], [b]) => a - b)) {
    const set = diagrams.branch(count, sets);
    if (set !== ZERO) optimal.set(action, diagrams.freeze(set));
  }
  return { sizes, order, planned: diagrams.freeze(diagrams.branch(count, planned)), optimal };
}

function* optimalSets(
  { actionSets }: PolicyData,
  choice: FlatGraph,
  ties?: readonly FlatGraph[],
): Generator<[action: number, set: FlatGraph]> {
  const where = (test: (actions: readonly number[]) => boolean): FlatGraph =>
    choice.withLeaves(choice.leaves.map((leaf) => Number(test(actionSets[leaf]))));
  yield [NO_ACTION, where((actions) => actions.length === 0)];
  if (ties) return yield* ties.entries();
  for (const action of new Set([...choice.leaves].flatMap((leaf) => actionSets[leaf]))) {
    yield [action, where((actions) => actions.includes(action))];
  }
}
