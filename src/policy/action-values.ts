import { FlatGraph } from '../graph/flat-graph.js';
import { isTerminal } from '../problem/conditions.js';
import type { Problem } from '../problem/problem.js';
import { type Marginal, Stepper } from '../problem/stepper.js';
import type { StateFunction } from './policy-data.js';

/** What it takes to look one step ahead. The report's page holds no more of a problem. */
export type LookaheadProblem = Pick<
  Problem,
  'signature' | 'actions' | 'stateReward' | 'sharedReward' | 'terminal' | 'discount'
>;

/** What a decision's place in time changes. */
export interface Moment {
  /** V, the values one step later. Absent if nothing follows. */
  readonly future?: Pick<StateFunction, 'at'>;
  /** The steps taken so far. It is needed where formulas read the step. */
  readonly step?: number;
}

/**
 * Q(s, a) = R(s, a) + discount · E[V(s')], by the index of each action that the state allows; none
 * if it is terminal.
 * @param onWork Is called often, and may throw to stop.
 */
export function actionValues(
  problem: LookaheadProblem,
  state: ArrayLike<number>,
  { future, step }: Moment,
  onWork: () => void,
): Map<number, number> {
  const stepper = new Stepper(problem, onWork);
  stepper.evaluator.load(state);
  if (step !== undefined) stepper.evaluator.set(problem.signature.stepSlot!, step);
  const values = new Map<number, number>();
  if (isTerminal(problem, stepper.evaluator)) return values;
  const common = stepper.sum(problem.stateReward) + stepper.sum(problem.sharedReward);
  problem.actions.forEach((action, index) => {
    if (!stepper.allows(action)) return;
    let later = 0;
    if (future instanceof FlatGraph) {
      stepper.forEachProduct(action, (marginal, chance) => {
        later += chance * meanOver(future, marginal, onWork);
      });
    } else if (future) {
      // Where a table did the planning, the successors are few enough to list.
      stepper.forEachSuccessor(action, (next, chance) => {
        onWork();
        later += chance * future.at(next);
      });
    }
    values.set(index, common + stepper.reward(action) + problem.discount * later);
  });
  return values;
}

function meanOver(graph: FlatGraph, marginal: Marginal, onWork: () => void): number {
  const means = new Map<number, number>();
  const meanOf = (node: number): number => {
    if (node < 0) return graph.leaves[~node];
    if (!means.has(node)) {
      onWork();
      const { indices, probabilities } = marginal(graph.variableOf(node));
      const children = graph.childrenOf(node);
      means.set(
        node,
        indices.reduce((sum, index, at) => sum + probabilities[at] * meanOf(children[index]), 0),
      );
    }
    return means.get(node)!;
  };
  return meanOf(graph.root);
}
