import { combinationName } from '../../model/decision.js';
import { Evaluator } from '../../model/evaluator.js';
import type { Combination } from '../../problem/action-space.js';
import type { Rule } from './rule.js';

/** An evaluator keeps each distribution that it meets, so it is replaced after this many. */
const MOST_LOTTERIES = 4096;

/** Follows a rule in one state at a time, which takes no list of combinations. */
export class RuleEvaluator {
  private evaluator: Evaluator;

  /** @param rule With the horizon that it is followed under. */
  constructor(private readonly rule: Rule) {
    this.evaluator = new Evaluator(rule.parts.signature);
  }

  /** @param state Its first entries are the value indices of the variables. */
  at(state: ArrayLike<number>, step: number): ReturnType<Rule['lottery']> {
    const { signature } = this.rule.parts;
    if (this.evaluator.lotteries.all.length > MOST_LOTTERIES)
      this.evaluator = new Evaluator(signature);
    const { evaluator } = this;
    for (let slot = 0; slot < signature.variables.length; slot++) evaluator.set(slot, state[slot]);
    evaluator.set(signature.stepSlot!, step);
    return this.rule.lottery(evaluator);
  }

  nameOf({ action, values }: Combination): string {
    return combinationName(this.rule.model.parts.actions[action], values);
  }

  /** The state that was last asked about, for a message. */
  describe(): string {
    return this.rule.describe(this.evaluator);
  }
}
