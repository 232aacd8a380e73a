import { type ActionSets, NO_ACTIONS } from '../../engines/action-sets.js';
import { FlatGraph } from '../../graph/flat-graph.js';
import type { Model } from '../../model/model.js';
import type { State } from '../../model/variable.js';
import type { Reach, Stage } from '../../policy/policy-data.js';
import { Policy } from '../../policy/policy.js';
import type { Problem } from '../../problem/problem.js';
import type { Verdict } from '../objectives/objective.js';
import { unplannedStage, unplannedVerdict } from './unplanned.js';

/** What the backups so far have given. */
export interface Findings {
  readonly stages: readonly Stage[];
  readonly verdict: Verdict;
  readonly reach: Reach;
}

/** What can be said without a single backup. */
export function noFindings(problem: Problem, actionSets: ActionSets, reach?: Reach): Findings {
  const { space } = problem.signature;
  const verdict = unplannedVerdict(problem);
  const stage = unplannedStage(problem, actionSets);
  if (stage) return { stages: [stage], verdict, reach: reach ?? { count: space.count } };
  const nowhere = FlatGraph.constant(space.sizes, 0);
  const choice = FlatGraph.constant(space.sizes, actionSets.publish(NO_ACTIONS));
  return { stages: [{ value: nowhere, choice }], verdict, reach: { set: nowhere, count: 0 } };
}

export function policyOf<S extends State, A extends string>(
  { name, variables, actions }: Model<S, A>,
  { discount, horizon }: Problem,
  actionSets: ActionSets,
  { stages, verdict: { converged, errorBound }, reach }: Findings,
): Policy<S, A> {
  return new Policy({
    name,
    variables,
    actions,
    actionSets: [...actionSets.published],
    planned: reach.set,
    stages: [...stages],
    discount,
    horizon,
    converged,
    errorBound,
  });
}
