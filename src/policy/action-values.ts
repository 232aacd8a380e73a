import { FlatGraph } from '../graph/flat-graph.js';
import { isTerminal } from '../problem/conditions.js';
import type { Action, Problem } from '../problem/problem.js';
import { type Marginal, Stepper } from '../problem/stepper.js';
import type { StateFunction } from './policy-data.js';

/** What it takes to look one step ahead. The report's page holds no more of a problem. */
export type LookaheadProblem = Pick<
  Problem,
  'signature' | 'actions' | 'stateReward' | 'sharedReward' | 'terminal' | 'discount'
>;

type Values = Pick<StateFunction, 'at'>;

/** What a decision's place in time changes. */
export interface Moment {
  /** V, the values one step later. Absent if nothing follows. */
  readonly future?: Values;
  /** The steps taken so far. It is needed where formulas read the step. */
  readonly step?: number;
  /** 1 in the states that are worth minus infinity, where `future` has no value. */
  readonly lost?: Values;
  /** For the average objective, where `future` is the bias. */
  readonly gain?: Values;
  /** A bound on the error of `gain`. Without it, no action counts as lowering the gain. */
  readonly gainError?: number;
}

/**
 * Q(s, a) = R(s, a) − gain(s) + discount · E[V(s')], by the index of each action that the state
 * allows; none if it is terminal. It is minus infinity for an action that may lead to a lost state,
 * and for one that lowers the gain, since that loses something at every later step.
 * @param onWork Is called often, and may throw to stop.
 */
export function actionValues(
  problem: LookaheadProblem,
  state: ArrayLike<number>,
  { future, step, lost, gain, gainError }: Moment,
  onWork: () => void,
): Map<number, number> {
  const lookahead = new Lookahead(problem, state, step, onWork);
  const { stepper } = lookahead;
  const ownGain = gain?.at(state) ?? 0;
  const lowersGain = (action: Action): boolean => {
    if (!gain || gainError === undefined) return false;
    // Two gains that differ may each be off by the error, in favour of the action.
    const mostChange = (next: number): number =>
      next === ownGain ? 0 : next - ownGain + 2 * gainError;
    return lookahead.mean(action, gain, mostChange) < 0;
  };
  let common: number | undefined;
  return lookahead.byAction((action) => {
    if ((lost && lookahead.mean(action, lost) > 0) || lowersGain(action)) return -Infinity;
    common ??= stepper.sum(problem.stateReward) + stepper.sum(problem.sharedReward) - ownGain;
    const later = future ? lookahead.mean(action, future) : 0;
    return common + stepper.reward(action) + problem.discount * later;
  });
}

/** E[gain(s')], by the index of each action that the state allows. */
export function actionGains(
  problem: LookaheadProblem,
  state: ArrayLike<number>,
  gain: Values,
  onWork: () => void,
): Map<number, number> {
  const lookahead = new Lookahead(problem, state, undefined, onWork);
  const own = gain.at(state);
  // As a sum of changes, a gain that stays the same is not rounded.
  return lookahead.byAction((action) => own + lookahead.mean(action, gain, (next) => next - own));
}

/** Expectations over the step from one state. */
class Lookahead {
  readonly stepper: Stepper;

  constructor(
    private readonly problem: LookaheadProblem,
    state: ArrayLike<number>,
    step: number | undefined,
    private readonly onWork: () => void,
  ) {
    this.stepper = new Stepper(problem, onWork);
    this.stepper.evaluator.load(state);
    if (step !== undefined) this.stepper.evaluator.set(problem.signature.stepSlot!, step);
  }

  byAction(figureOf: (action: Action) => number): Map<number, number> {
    const { problem, stepper } = this;
    const figures = new Map<number, number>();
    if (isTerminal(problem, stepper.evaluator)) return figures;
    problem.actions.forEach((action, index) => {
      if (stepper.allows(action)) figures.set(index, figureOf(action));
    });
    return figures;
  }

  /** Of `transform(f(s'))`. */
  mean(action: Action, f: Values, transform: (value: number) => number = Number): number {
    const { stepper, onWork } = this;
    let mean = 0;
    if (f instanceof FlatGraph) {
      stepper.forEachProduct(action, (marginal, chance) => {
        mean += chance * meanOver(f, transform, marginal, onWork);
      });
    } else {
      // Where a table did the planning, the successors are few enough to list.
      stepper.forEachSuccessor(action, (next, chance) => {
        onWork();
        mean += chance * transform(f.at(next));
      });
    }
    return mean;
  }
}

function meanOver(
  graph: FlatGraph,
  transform: (leaf: number) => number,
  marginal: Marginal,
  onWork: () => void,
): number {
  const means = new Map<number, number>();
  const meanOf = (node: number): number => {
    if (node < 0) return transform(graph.leaves[~node]);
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
