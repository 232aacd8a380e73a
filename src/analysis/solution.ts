import { listedParts } from '../model/listing.js';
import type { Model } from '../model/model.js';
import type { PlanOptions } from '../planning/options.js';
import type { SolverContext } from '../planning/solver-context.js';
import { actionValues } from '../policy/action-values.js';
import { finalValues } from '../policy/final-values.js';
import { fixedPolicyOf } from '../policy/fixed/behaviour.js';
import type { StateFunction } from '../policy/policy-data.js';
import type { Policy } from '../policy/policy.js';
import { withHorizon } from '../problem/validation/build-model.js';
import { stopReasonOf } from '../support/exhaustion.js';
import { StoppedError } from '../support/stop.js';
import { type AnalysisContext, policyFrom } from './analysis-context.js';
import { type RewardPart, rewardParts } from './reward-parts.js';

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
  readonly rewardParts: readonly RewardPart[];
  /** What saves each part from finding the states, the order and the engine again. */
  private readonly known: PlanOptions;
  private readonly whole: QFunction;
  private readonly ofParts = new Map<RewardPart, QFunction>();

  /** @param stepsLeft Plans only the last so many steps of the horizon. */
  constructor(
    private readonly analysis: AnalysisContext,
    model: Model,
    stepsLeft?: number,
  ) {
    const context = analysis.context(model, { stepsLeft });
    const iteration = analysis.finish(context);
    const { strategy, reach } = iteration.latest!.running;
    const { horizon, epsilon } = context.problem;
    this.policy = policyFrom(context, iteration);
    this.epsilon = epsilon;
    const wholeHorizon = context.options.horizon ?? model.horizon;
    const listed = listedParts(withHorizon(model.parts, wholeHorizon));
    this.rewardParts = rewardParts({ ...listed, horizon: wholeHorizon });
    this.known = { engine: strategy.engine, warmStart: { order: context.order, reach } };
    const later = horizon === 1 ? undefined : this.policy.stage(horizon && horizon - 1).value;
    this.whole = this.lookingAhead(context, later, this.policy.errorBound);
  }

  /** Of the whole reward, or of one part without its weight. */
  qFunction(part?: RewardPart): QFunction {
    if (!part) return this.whole;
    if (!this.ofParts.has(part)) this.ofParts.set(part, this.evaluate(part));
    return this.ofParts.get(part)!;
  }

  private evaluate(part: RewardPart): QFunction {
    const { analysis, known, policy } = this;
    const { horizon } = policy;
    const context = analysis.context(part.model, {
      ...known,
      stepsLeft: horizon && Math.max(horizon - 1, 1),
      epsilon: this.epsilon / Math.max(1, Math.abs(part.weight)),
    });
    if (horizon === 1) return this.lookingAhead(context, undefined, 0);
    // It has the same states as the policy, so there is no need to check that those are covered.
    const fixedPolicy = { ...fixedPolicyOf(part.model, policy), covered: undefined };
    const iteration = analysis.finish(context, { fixedPolicy });
    return this.lookingAhead(context, iteration.values(), iteration.latest!.verdict.errorBound);
  }

  /** @param later The values one step later; absent in the last step of a horizon. */
  private lookingAhead(
    { problem, budget }: SolverContext,
    later: StateFunction | undefined,
    errorBound: number | null,
  ): QFunction {
    const { policy } = this;
    const moment = {
      future: later ?? finalValues(problem, policy),
      step: problem.staging?.stepAt(policy.horizon!),
    };
    const at = (state: Int32Array): Map<number, number> => {
      try {
        return budget.timed(() => actionValues(problem, state, moment, () => budget.spend(64)));
      } catch (error) {
        throw new StoppedError(stopReasonOf(error, problem.file));
      }
    };
    return { at, errorBound };
  }
}
