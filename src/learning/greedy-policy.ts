import { Diagrams } from '../graph/diagrams.js';
import { FlatGraph } from '../graph/flat-graph.js';
import { orderOf } from '../graph/graph-order.js';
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
  const diagrams = new Diagrams(graph.sizes, orderOf(graph.sizes.length, [graph]));
  const before = diagrams.restrict(diagrams.thaw(graph), sizes.length, 0);
  const { cells, leaves, root } = diagrams.freeze(before);
  return new FlatGraph(sizes, cells, leaves, root);
}
