import { FlatGraph } from '../graph/flat-graph.js';
import { isTerminal } from '../problem/conditions.js';
import { KnownMarginals } from '../problem/known-marginals.js';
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

/** A stepper keeps each distribution that it meets, so it is replaced once it has this many. */
const MOST_KEPT = 2 ** 16;

/** Expectations over one step, from one state after another. */
export class Lookahead {
  private stepper!: Stepper;
  private known?: KnownMarginals;

  /** @param onWork Is called often, and may throw to stop. */
  constructor(
    private readonly problem: LookaheadProblem,
    private readonly onWork: () => void,
  ) {}

  /**
   * Q(s, a) = R(s, a) − gain(s) + discount · E[V(s')], by the index of each action that the state
   * allows; none if it is terminal. It is minus infinity for an action that may lead to a lost state,
   * and for one that lowers the gain, since that loses something at every later step.
   */
  values(
    state: ArrayLike<number>,
    { future, step, lost, gain, gainError }: Moment,
  ): Map<number, number> {
    this.load(state, step);
    const { problem, stepper } = this;
    const ownGain = gain?.at(state) ?? 0;
    const lowersGain = (action: Action): boolean => {
      if (!gain || gainError === undefined) return false;
      // Two gains that differ may each be off by the error, in favour of the action.
      const mostChange = (next: number): number =>
        next === ownGain ? 0 : next - ownGain + 2 * gainError;
      return this.mean(action, gain, mostChange) < 0;
    };
    let common: number | undefined;
    return this.byAction((action) => {
      if ((lost && this.mean(action, lost) > 0) || lowersGain(action)) return -Infinity;
      common ??= stepper.sum(problem.stateReward) + stepper.sum(problem.sharedReward) - ownGain;
      const later = future ? this.mean(action, future) : 0;
      return common + stepper.reward(action) + problem.discount * later;
    });
  }

  /** E[gain(s')], by the index of each action that the state allows. */
  gains(state: ArrayLike<number>, gain: Values): Map<number, number> {
    this.load(state);
    const own = gain.at(state);
    // As a sum of changes, a gain that stays the same is not rounded.
    return this.byAction((action) => own + this.mean(action, gain, (next) => next - own));
  }

  /** The chance of leaving a set of states, by the index of each action that the state allows. */
  exits(state: ArrayLike<number>, step: number | undefined, set: Values): Map<number, number> {
    this.load(state, step);
    return this.byAction((action) => this.mean(action, set, (isIn) => 1 - isIn));
  }

  private load(state: ArrayLike<number>, step?: number): void {
    const { problem, known } = this;
    if (!known || known.size + this.stepper.evaluator.lotteries.all.length > MOST_KEPT) {
      this.known = new KnownMarginals(problem.signature);
      this.stepper = new Stepper(problem, this.onWork, undefined, this.known);
    }
    this.stepper.evaluator.load(state);
    if (step !== undefined) this.stepper.evaluator.set(problem.signature.stepSlot!, step);
  }

  private byAction(figureOf: (action: Action) => number): Map<number, number> {
    const { problem, stepper } = this;
    const figures = new Map<number, number>();
    if (isTerminal(problem, stepper.evaluator)) return figures;
    problem.actions.forEach((action, index) => {
      if (stepper.allows(action)) figures.set(index, figureOf(action));
    });
    return figures;
  }

  /** Of `transform(f(s'))`. */
  private mean(action: Action, f: Values, transform: (value: number) => number = Number): number {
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
