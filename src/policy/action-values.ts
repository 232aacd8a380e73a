import { FlatGraph } from '../graph/flat-graph.js';
import type { Lottery } from '../model/lottery.js';
import type { StateFunction } from './policy-data.js';
import type { Action, Problem } from '../problem/problem.js';
import { Stepper } from '../problem/stepper.js';

/**
 * The value of each allowed action in one state, by the action's index; none if it is terminal.
 * @param future The values one step later. Absent if nothing follows.
 * @param onWork Is called often, and may throw to stop.
 */
export function actionValues(
  problem: Problem,
  state: Int32Array,
  future: StateFunction | undefined,
  onWork: () => void,
): Map<number, number> {
  const stepper = new Stepper(problem, onWork);
  stepper.evaluator.load(state);
  const values = new Map<number, number>();
  if (problem.terminal && stepper.evaluator.holds(problem.terminal)) return values;
  const common = stepper.sum(problem.stateReward) + stepper.sum(problem.sharedReward);
  problem.actions.forEach((action, index) => {
    if (!stepper.allows(action)) return;
    const later = future ? expectation(problem, stepper, action, future) : 0;
    values.set(index, common + stepper.reward(action) + problem.discount * later);
  });
  return values;
}

function expectation(
  { signature }: Problem,
  stepper: Stepper,
  action: Action,
  f: StateFunction,
): number {
  let sum = 0;
  stepper.forEachCase(action, action.coupled, (chance) => {
    const lotteries = signature.variables.map((_, variable) =>
      stepper.nextLottery(action, variable),
    );
    sum += chance * (f instanceof FlatGraph ? overGraph(f, lotteries) : overTable(f, lotteries));
  });
  return sum;
}

function overGraph(graph: FlatGraph, lotteries: readonly Lottery[]): number {
  const means = new Map<number, number>();
  const meanOf = (node: number): number => {
    if (node < 0) return graph.leaves[~node];
    if (!means.has(node)) {
      const { indices, probabilities } = lotteries[graph.variableOf(node)];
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

/** The successors are among the table's states, so they are few enough to list. */
function overTable(table: StateFunction, lotteries: readonly Lottery[]): number {
  const next = Int32Array.from(lotteries, ({ indices }) => indices[0]);
  const uncertain = [...lotteries.keys()].filter((at) => lotteries[at].indices.length > 1);
  const meanFrom = (depth: number): number => {
    if (depth === uncertain.length) return table.at(next);
    const { indices, probabilities } = lotteries[uncertain[depth]];
    let sum = 0;
    for (let at = 0; at < indices.length; at++) {
      next[uncertain[depth]] = indices[at];
      sum += probabilities[at] * meanFrom(depth + 1);
    }
    return sum;
  };
  return meanFrom(0);
}
