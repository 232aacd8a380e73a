import { FlatGraph } from '../graph/flat-graph.js';
import { listedParts } from '../model/listing.js';
import type { Model } from '../model/model.js';
import { DivergenceError } from '../planning/objectives/cycle-errors.js';
import type { Shortfall } from '../planning/objectives/shortfall.js';
import type { PlanOptions } from '../planning/options.js';
import type { SolverContext } from '../planning/solver-context.js';
import type { ValueIteration } from '../planning/solvers/value-iteration.js';
import { actionGains, actionValues, type Moment } from '../policy/action-values.js';
import { setGraph } from '../policy/as-graph.js';
import { finalValues } from '../policy/final-values.js';
import { fixedPolicyOf } from '../policy/fixed/behaviour.js';
import type { Policy } from '../policy/policy.js';
import { withHorizon } from '../problem/validation/build-model.js';
import { stopReasonOf } from '../support/exhaustion.js';
import type { Meter } from '../support/meter.js';
import { StoppedError } from '../support/stop.js';
import { type AnalysisContext, policyFrom } from './analysis-context.js';
import { type RewardPart, rewardParts } from './reward-parts.js';

/** What actions are worth, if the optimal policy is followed after them. */
export interface QFunction {
  /** By action, for those that a state allows. */
  readonly at: (state: Int32Array) => Map<number, number>;
  /** The gains that they lead to; present for the average objective. */
  readonly gainsAt?: (state: Int32Array) => Map<number, number>;
  readonly errorBound: number | null;
}

/** The optimal policy of a model, and what each part of the reward comes to under it. */
export class Solution {
  readonly policy: Policy;
  readonly epsilon: number;
  readonly rewardParts: readonly RewardPart[];
  /** Of the whole reward. */
  readonly qFunction: QFunction;
  readonly warnings: readonly string[];
  readonly shortfall?: Shortfall;
  /** What saves each part from finding the states, the order and the engine again. */
  private readonly known: PlanOptions;
  private readonly context: SolverContext;
  private readonly lostCount: number;
  private readonly ofParts = new Map<RewardPart, QFunction | undefined>();

  /** @param stepsLeft Plans only the last so many steps of the horizon. */
  constructor(
    private readonly analysis: AnalysisContext,
    model: Model,
    stepsLeft?: number,
  ) {
    const context = (this.context = analysis.context(model, { stepsLeft }));
    const iteration = analysis.finish(context);
    const { strategy, reach } = iteration.latest!.running;
    const { horizon, epsilon } = context.problem;
    this.policy = policyFrom(context, iteration);
    this.epsilon = epsilon;
    this.warnings = iteration.conclusion?.warnings ?? [];
    this.shortfall = iteration.shortfall;
    this.lostCount = iteration.conclusion?.lost?.count ?? 0;
    const wholeHorizon = context.options.horizon ?? model.horizon;
    const listed = listedParts(withHorizon(model.parts, wholeHorizon));
    this.rewardParts = rewardParts({ ...listed, horizon: wholeHorizon });
    this.known = { engine: strategy.engine, warmStart: { order: context.order, reach } };
    const { errorBound } = this.policy;
    const next = horizon === 1 ? undefined : this.policy.stage(horizon && horizon - 1);
    const later = { future: next?.value, gain: next?.gain, gainError: errorBound ?? 0 };
    this.qFunction = this.lookingAhead(context, later, errorBound);
  }

  /**
   * Of one part without its weight. Undefined if the part has no finite sum of its own, as where the
   * policy never ends, and the parts cancel along the way.
   */
  qFunctionOf(part: RewardPart): QFunction | undefined {
    if (!this.ofParts.has(part)) this.ofParts.set(part, this.evaluate(part));
    return this.ofParts.get(part);
  }

  /** Holds more work on the policy to the limits of the plan. Throws a `StoppedError`. */
  limited<T>(work: (meter: Meter) => T, { problem, budget }: SolverContext = this.context): T {
    try {
      return budget.timed(() => work(budget));
    } catch (error) {
      throw new StoppedError(stopReasonOf(error, problem.file));
    }
  }

  private evaluate(part: RewardPart): QFunction | undefined {
    const { analysis, known, policy } = this;
    const { horizon, data } = policy;
    const context = analysis.context(part.model, {
      ...known,
      stepsLeft: horizon && Math.max(horizon - 1, 1),
      epsilon: this.epsilon / Math.max(1, Math.abs(part.weight)),
    });
    if (horizon === 1) return this.lookingAhead(context, {}, 0);
    // It has the same states as the policy, so there is no need to check that those are covered.
    const fixedPolicy = {
      ...fixedPolicyOf(part.model, policy),
      covered: undefined,
      excluded: data.lost,
    };
    let iteration: ValueIteration;
    try {
      iteration = analysis.finish(context, { fixedPolicy });
    } catch (error) {
      if (error instanceof DivergenceError) return undefined;
      throw error;
    }
    const { errorBound } = iteration.latest!.verdict;
    const isLostElsewhere = (iteration.conclusion?.lost?.count ?? 0) > this.lostCount;
    if (isLostElsewhere || (errorBound === null && policy.errorBound !== null)) return undefined;
    const later = { future: iteration.values(), gain: iteration.gains() };
    return this.lookingAhead(context, later, errorBound);
  }

  /** @param later Has no `future` in the last step of a horizon. */
  private lookingAhead(
    context: SolverContext,
    later: Pick<Moment, 'future' | 'gain' | 'gainError'>,
    errorBound: number | null,
  ): QFunction {
    const { problem, budget } = context;
    const { policy } = this;
    const { lost } = policy.data;
    const future = later.future ?? finalValues(problem, policy);
    const moment = {
      ...later,
      future,
      step: problem.staging?.stepAt(policy.horizon!),
      lost:
        lost && future instanceof FlatGraph
          ? this.limited((meter) => setGraph(lost, meter), context)
          : lost,
    };
    const onWork = (): void => budget.spend(64);
    const limited = (work: () => Map<number, number>): Map<number, number> =>
      this.limited(work, context);
    const { gain } = later;
    return {
      at: (state) => limited(() => actionValues(problem, state, moment, onWork)),
      gainsAt:
        gain &&
        ((state): Map<number, number> => limited(() => actionGains(problem, state, gain, onWork))),
      errorBound,
    };
  }
}
