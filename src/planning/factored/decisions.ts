import { type ActionSets, NO_ACTIONS } from '../../engines/action-sets.js';
import type { OperatorStrategy } from '../../engines/operator-strategy.js';
import { countMembers } from '../../graph/count-members.js';
import { Diagrams } from '../../graph/diagrams.js';
import { orderOf } from '../../graph/graph-order.js';
import { asGraph, setDiagram } from '../../policy/as-graph.js';
import type { Decisions, Reach } from '../../policy/policy-data.js';
import type { Problem } from '../../problem/problem.js';

/** @param listed By action: the states that take it. */
export function decisionsOf<V>(
  strategy: OperatorStrategy<V>,
  listed: readonly V[],
  actionSets: ActionSets,
): Decisions {
  const mostSets = actionSets.affordableCount;
  const gather = (isComplete: boolean): V | undefined => {
    let sets = strategy.zero();
    for (const [action, states] of listed.entries()) {
      sets = strategy.combine(sets, states, (set, isIn) =>
        isIn && (isComplete || set === NO_ACTIONS) ? actionSets.with(set, action) : set,
      );
      if (isComplete && actionSets.count > mostSets) return undefined;
    }
    return strategy.combine(sets, sets, (set) => actionSets.publish(set));
  };
  const complete = gather(true);
  if (complete) return { choice: strategy.save(complete) };
  return {
    choice: strategy.save(gather(false)!),
    ties: listed.map((states) => strategy.save(states)),
  };
}

/** The planned states that are in a set. */
export function membersOf<V>(
  strategy: OperatorStrategy<V>,
  set: V,
  { signature }: Problem,
  planned: Reach,
): Required<Pick<Reach, 'set' | 'count'>> {
  const { sizes } = signature.space;
  const graph = asGraph(strategy.save(set));
  const diagrams = new Diagrams(sizes, orderOf(sizes.length, [graph]));
  const members = diagrams.freeze(
    diagrams.intersection(diagrams.thaw(graph), setDiagram(diagrams, planned.set)),
  );
  return { set: members, count: members.leaves.includes(1) ? countMembers(members, sizes) : 0 };
}
