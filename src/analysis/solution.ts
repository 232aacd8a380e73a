import type { Model } from '../model/model.js';
import type { PlanOptions } from '../planning/options.js';
import type { SolverContext } from '../planning/solver-context.js';
import { actionValues } from '../policy/action-values.js';
import { fixedPolicyOf } from '../policy/fixed/behaviour.js';
import type { StateFunction } from '../policy/policy-data.js';
import type { Policy } from '../policy/policy.js';
import { stopReasonOf } from '../support/exhaustion.js';
import { StoppedError } from '../support/stop.js';
import { type AnalysisContext, policyFrom } from './analysis-context.js';
import type { RewardPart } from './reward-parts.js';

/** What actions are worth, if the optimal policy is followed after them. */
interface QFunction {
  /** By action, for those that a state allows. */
  at(state: Int32Array): Map<number, number>;
  readonly errorBound: number | null;
}

/** The optimal policy of a model, and what each part of the reward comes to under it. */
export class Solution {
  readonly policy: Policy;
  readonly epsilon: number;
  /** What saves each part from finding the states, the order and the engine again. */
  private readonly known: PlanOptions;
  private readonly whole: QFunction;

  /** @param stepsLeft Replaces the horizon. */
  constructor(
    private readonly analysis: AnalysisContext,
    private readonly model: Model,
    stepsLeft?: number,
  ) {
    const context = analysis.context(model, stepsLeft ? { horizon: stepsLeft } : {});
    const iteration = analysis.finish(context);
    const { strategy, reach } = iteration.latest!.running;
    const { horizon, epsilon } = context.problem;
    this.policy = policyFrom(context, iteration);
    this.epsilon = epsilon;
    this.known = { horizon, engine: strategy.engine, warmStart: { order: context.order, reach } };
    const future = horizon === 1 ? undefined : this.policy.stage(horizon && horizon - 1).value;
    this.whole = qFunctionOf(context, future, this.policy.errorBound);
  }

  /** Of the whole reward, or of one part without its weight. */
  qFunction(part?: RewardPart): QFunction {
    if (!part) return this.whole;
    const { analysis, known, policy } = this;
    const { horizon } = policy;
    const context = analysis.context(part.model, {
      ...known,
      horizon: horizon && Math.max(horizon - 1, 1),
      epsilon: this.epsilon / Math.max(1, Math.abs(part.weight)),
    });
    if (horizon === 1) return qFunctionOf(context, undefined, 0);
    // It has the same states as the policy, so there is no need to check that those are covered.
    const fixedPolicy = { ...fixedPolicyOf(this.model, policy), covered: undefined };
    const iteration = analysis.finish(context, { fixedPolicy });
    return qFunctionOf(context, iteration.values(), iteration.latest!.verdict.errorBound);
  }
}

function qFunctionOf(
  { problem, budget }: SolverContext,
  future: StateFunction | undefined,
  errorBound: number | null,
): QFunction {
  const at = (state: Int32Array): Map<number, number> => {
    try {
      return budget.timed(() => actionValues(problem, state, future, () => budget.spend(64)));
    } catch (error) {
      throw new StoppedError(stopReasonOf(error, problem.file));
    }
  };
  return { at, errorBound };
}
