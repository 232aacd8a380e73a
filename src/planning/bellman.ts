import type { OperatorStrategy } from '../engines/operator-strategy.js';
import { isTrue } from '../model/operators.js';
import type { DecisionRule } from '../policy/fixed/fixed-policy.js';
import type { Problem } from '../problem/problem.js';

/** The relative error of one floating-point operation on doubles. */
export const ROUNDOFF = 2 ** -53;
/** Adding one more action to a mean is a weighted sum of six roundings; two more normalise it. */
const ROUNDINGS_PER_ACTION = 8;

/**
 * The Bellman operator T on one representation (Puterman 1994, section 6.2):
 *
 *     Q(s, a) = r(s, a) + discount · Σ P(s′ | s, a) · V(s′)
 *     (TV)(s) = max Q(s, a), over the actions allowed in s
 *
 * Under a decision rule d it is the operator of policy evaluation, `(TV)(s) = Σ d(a | s) · Q(s, a)`.
 * On function graphs the sum over s′ is decision-theoretic regression (Boutilier, Dearden and
 * Goldszmidt 2000).
 */
export class BellmanOperator<V = unknown, Q = unknown> {
  constructor(
    readonly strategy: OperatorStrategy<V, Q>,
    private readonly problem: Problem,
    readonly rule?: DecisionRule,
  ) {}

  /** The most actions that the decision rule mixes in a state. */
  get widestMixture(): number {
    const distributions = this.rule?.distributions ?? [];
    return distributions.reduce((most, { indices }) => Math.max(most, indices.length), 1);
  }

  /**
   * The reward of an action, or of the rule's mixture, is off by at most `share` times its size, and
   * by `residue` more, which is what rounding may leave of gains and losses that cancel.
   */
  get rewardRounding(): { share: number; residue: number } {
    const { rewardRoundings, cancellation, rewardBound } = this.problem;
    const width = this.widestMixture;
    const share = (rewardRoundings + 2 * (width - 1)) * ROUNDOFF;
    const mixing = width > 1 && rewardBound < Infinity ? rewardBound : 0;
    return { share, residue: share * (cancellation + mixing) };
  }

  /** One backup. The values of the actions last until the next one. */
  backUp(previous: V): { value: V; actionValues: Q } {
    const { strategy, rule } = this;
    const actionValues = strategy.add(strategy.regress(previous));
    const value = rule ? strategy.follow(actionValues, rule) : strategy.maximise(actionValues);
    return { value, actionValues };
  }

  /** Only the new values of a backup. */
  apply(previous: V): V {
    return this.backUp(previous).value;
  }

  /**
   * δ: a bound on the floating-point error of any action's value in a backup. A sum in which no term
   * is rounded more than n times is off by at most n · ROUNDOFF times the sum of the terms' sizes, to
   * first order (Higham 2002, section 3.1). Probabilities add up to 1, so for an expectation that sum
   * is at most the largest value. A reward adds the terms that cancel within it.
   *
   * @param magnitude The largest size of a value, before or after the backup.
   */
  roundingError(magnitude: number): number {
    const { strategy, problem } = this;
    const roundings =
      strategy.roundings +
      problem.rewardRoundings +
      ROUNDINGS_PER_ACTION * (this.widestMixture - 1);
    return roundings * ROUNDOFF * (magnitude + problem.cancellation);
  }
}

/** 1 in the terminal states, and 0 in the others. */
export function endsOn<V>(strategy: OperatorStrategy<V>, { terminal }: Problem): V {
  if (!terminal) return strategy.zero();
  const values = strategy.tabulate(terminal);
  return strategy.combine(values, values, (value) => Number(isTrue(value)));
}
