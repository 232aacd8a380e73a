import { Evaluator } from '../model/evaluator.js';
import type { Lotteries, Lottery } from '../model/lottery.js';
import { type Action, ancestorsOf, type Problem } from './problem.js';
import type { Term } from './reward-terms.js';

/** What a problem says about one concrete state at a time. Load the state into `evaluator`. */
export class Stepper {
  readonly evaluator: Evaluator;
  /** By action, then by reward term. */
  private readonly ancestors = new Map<Action, number[][]>();

  /** @param onCase Hears of each joint outcome that is listed, of which there may be very many. */
  constructor(
    private readonly problem: Problem,
    private readonly onCase: () => void,
    lotteries?: Lotteries,
  ) {
    this.evaluator = new Evaluator(problem.signature, lotteries);
  }

  allows({ when }: Action): boolean {
    return when === undefined || this.evaluator.holds(when);
  }

  sum(terms: readonly Term[]): number {
    let sum = 0;
    for (let i = 0; i < terms.length; i++) {
      sum += terms[i].weight * this.evaluator.value(terms[i].formula);
    }
    return sum;
  }

  /** The expectation of the action's own terms. */
  reward(action: Action): number {
    if (action.reward.length === 0) return 0;
    let ancestors = this.ancestors.get(action);
    if (!ancestors) {
      const { signature } = this.problem;
      ancestors = action.reward.map(({ formula }) => ancestorsOf(signature, action, formula));
      if (ancestors.every((targets) => targets.length === 0)) ancestors = [];
      this.ancestors.set(action, ancestors);
    }
    return ancestors.length === 0 ? this.sum(action.reward) : this.expectation(action, ancestors);
  }

  /**
   * Sets the outcomes of some targets, parents first, in each way that can happen. Given those of
   * the action's coupled targets, all other outcomes are independent.
   */
  forEachCase(action: Action, targets: readonly number[], visit: (chance: number) => void): void {
    const descend = (depth: number, chance: number): void => {
      if (depth === targets.length) {
        this.onCase();
        return visit(chance);
      }
      const { indices, probabilities } = this.lottery(action, targets[depth]);
      indices.forEach((index, i) => {
        this.evaluator.set(this.problem.signature.outcomeSlot(targets[depth]), index);
        descend(depth + 1, chance * probabilities[i]);
      });
    };
    descend(0, 1);
  }

  /** Of a variable's next value, within one case of the action's coupled outcomes. */
  nextLottery(action: Action, variable: number): Lottery {
    if (!action.coupled.includes(variable)) return this.lottery(action, variable);
    const { lotteries, slots } = this.evaluator;
    return lotteries.certainty(slots[this.problem.signature.outcomeSlot(variable)]);
  }

  private lottery(action: Action, target: number): Lottery {
    const { evaluator } = this;
    const effect = action.effects.get(target);
    if (!effect) return evaluator.lotteries.certainty(evaluator.slots[target]);
    return evaluator.lottery(effect.formula, this.problem.signature.outcomeSlot(target));
  }

  private expectation(action: Action, ancestors: readonly number[][]): number {
    let sum = 0;
    action.reward.forEach(({ weight, formula }, term) =>
      this.forEachCase(action, ancestors[term], (chance) => {
        sum += chance * weight * this.evaluator.value(formula);
      }),
    );
    return sum;
  }
}
