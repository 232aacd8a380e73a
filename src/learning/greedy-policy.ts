import { FlatGraph } from '../graph/flat-graph.js';
import type { Model } from '../model/model.js';
import type { State, Variable } from '../model/variable.js';
import { asGraph } from '../policy/as-graph.js';
import type { StateFunction } from '../policy/policy-data.js';
import { Policy } from '../policy/policy.js';
import { StructuredPlaner } from '../planning/structured-planer.js';

/** Some ten seconds. Estimated probabilities all differ, which can make exact values huge. */
const MOST_WORK = 1e8;
const APPROXIMATION = 0.005;

/**
 * The optimal policy of a learned model, for every state of the agent's own variables. If that takes
 * too long it is approximate, and its `errorBound` says by how much.
 */
export function greedyPolicy<S extends State, A extends string>(
  model: Model<S, A>,
  variables: readonly Variable[],
): Policy<S, A> {
  let policy = planWithinReason(model);
  if (!policy.converged) {
    const rough = planWithinReason(model, APPROXIMATION);
    if (rough.errorBound! < policy.errorBound!) policy = rough;
  }
  if (model.variables.length === variables.length) return policy;
  const [{ value, choice }] = policy.data.stages;
  const sizes = policy.space.sizes.slice(0, variables.length);
  const stage = { value: beforeTheEnd(value, sizes), choice: beforeTheEnd(choice, sizes) };
  return new Policy({ ...policy.data, variables, planned: undefined, stages: [stage] });
}

/** Bounded by work and not by time, so that the same seed gives the same policy. */
function planWithinReason<S extends State, A extends string>(
  model: Model<S, A>,
  approximate?: number,
): Policy<S, A> {
  const signal = {
    get aborted(): boolean {
      return planer.work > MOST_WORK;
    },
  };
  const planer: StructuredPlaner<S, A> = new StructuredPlaner(model, {
    allStates: true,
    approximate,
    signal,
  });
  return planer.run().policy;
}

/** The function where the variable that a learner added, after those with these sizes, is false. */
function beforeTheEnd(f: StateFunction, sizes: Int32Array): FlatGraph {
  const graph = asGraph(f);
  const cells: number[] = [];
  const leaves: number[] = [];
  const copies = new Map<number, number>();
  const copy = (node: number): number => {
    if (node >= 0 && graph.variableOf(node) === sizes.length)
      return copy(graph.childrenOf(node)[0]);
    if (copies.has(node)) return copies.get(node)!;
    if (node < 0) copies.set(node, ~(leaves.push(graph.leaves[~node]) - 1));
    else {
      const children = Array.from(graph.childrenOf(node), copy);
      const areAlike = children.every((child) => child === children[0]);
      copies.set(node, areAlike ? children[0] : cells.length);
      if (!areAlike) for (const cell of [graph.variableOf(node), ...children]) cells.push(cell);
    }
    return copies.get(node)!;
  };
  const root = copy(graph.root);
  return new FlatGraph(sizes, Int32Array.from(cells), Float64Array.from(leaves), root);
}
