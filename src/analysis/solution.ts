import { listedParts } from '../model/listing.js';
import type { Model } from '../model/model.js';
import { DivergenceError } from '../planning/objectives/cycle-errors.js';
import type { Shortfall } from '../planning/objectives/shortfall.js';
import type { PlanOptions } from '../planning/options.js';
import type { SolverContext } from '../planning/solver-context.js';
import type { ValueIteration } from '../planning/solvers/value-iteration.js';
import { Lookahead, type Moment } from '../policy/action-values.js';
import { fixedPolicyOf } from '../policy/fixed/behaviour.js';
import { countStates } from '../policy/members.js';
import type { StateSet } from '../policy/policy-data.js';
import { PolicyLookahead } from '../policy/policy-lookahead.js';
import { Policy } from '../policy/policy.js';
import { withHorizon } from '../problem/validation/build-model.js';
import { stopReasonOf } from '../support/exhaustion.js';
import type { Meter } from '../support/meter.js';
import { formatBound } from '../support/numbers.js';
import { StoppedError } from '../support/stop.js';
import { type AnalysisContext, policyFrom } from './analysis-context.js';
import { type RewardPart, rewardParts } from './reward-parts.js';

const UNFINISHED: Shortfall = {
  cause: 'the policy was saved before it had converged',
  advice: 'Plan it to the end, or leave it out.',
};

/** What actions are worth, if the optimal policy is followed after them. */
export interface QFunction {
  /** By action, for those that a state allows. */
  readonly at: (state: Int32Array) => Map<number, number>;
  /** The gains that they lead to; present for the average objective. */
  readonly gainsAt?: (state: Int32Array) => Map<number, number>;
  readonly errorBound: number | null;
  /** Those in which it holds, if they may be fewer than the policy's. */
  readonly states?: StateSet;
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

  /**
   * @param stepsLeft Takes only the last so many steps of the horizon.
   * @param given Stands in for planning. It must fit the model, under the settings of the analysis.
   */
  constructor(
    private readonly analysis: AnalysisContext,
    model: Model,
    stepsLeft?: number,
    given?: Policy,
  ) {
    const context = (this.context = analysis.context(model, { stepsLeft }));
    const { policy, known, warnings, shortfall } = given
      ? adopted(given, context)
      : planned(analysis, context);
    this.policy = policy;
    this.known = known;
    this.warnings = warnings;
    this.shortfall = shortfall;
    this.epsilon = context.problem.epsilon;
    this.lostCount = policy.data.lost ? countStates(policy.space.sizes, policy.data.lost) : 0;
    const wholeHorizon = context.options.horizon ?? model.horizon;
    const listed = listedParts(withHorizon(model.parts, wholeHorizon));
    this.rewardParts = rewardParts({ ...listed, horizon: wholeHorizon });
    this.qFunction = this.lookingAhead(context, undefined, policy.errorBound);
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
    const fixedPolicy = {
      ...fixedPolicyOf(part.model, policy),
      // Where it has the states of the plan, there is no need to check that those are covered.
      ...(known.warmStart && { covered: undefined }),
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
    return { ...this.lookingAhead(context, later, errorBound), states: iteration.reach!.set };
  }

  /** @param later By default the policy's own values. It has no `future` in the last step of a horizon. */
  private lookingAhead(
    context: SolverContext,
    later: Pick<Moment, 'future' | 'gain'> | undefined,
    errorBound: number | null,
  ): QFunction {
    const { problem, budget } = context;
    const { policy } = this;
    const limited = <T>(work: () => T): T => this.limited(work, context);
    const moment = limited(() =>
      new PolicyLookahead(problem, policy, budget).momentAt(policy.horizon, later),
    );
    const lookahead = new Lookahead(problem, () => budget.spend(64));
    const { gain } = moment;
    return {
      at: (state) => limited(() => lookahead.values(state, moment)),
      gainsAt:
        gain && ((state): Map<number, number> => limited(() => lookahead.gains(state, gain))),
      errorBound,
    };
  }
}

interface Origin extends Pick<Solution, 'policy' | 'warnings' | 'shortfall'> {
  readonly known: PlanOptions;
}

function planned(analysis: AnalysisContext, context: SolverContext): Origin {
  const iteration = analysis.finish(context);
  const { strategy, reach } = iteration.latest!.running;
  return {
    policy: policyFrom(context, iteration),
    known: { engine: strategy.engine, warmStart: { order: context.order, reach } },
    warnings: iteration.conclusion?.warnings ?? [],
    shortfall: iteration.shortfall,
  };
}

function adopted({ data, space }: Policy, { problem }: SolverContext): Origin {
  const { horizon, epsilon } = problem;
  const { converged, errorBound } = data;
  const isRough = converged && errorBound !== null && errorBound > epsilon;
  const policy = new Policy({ ...data, horizon, stages: data.stages.slice(0, horizon) });
  const count = [data.planned, data.lost].reduce(
    (sum, set) => sum + (set ? countStates(space.sizes, set) : 0),
    0,
  );
  return {
    policy,
    known: { allStates: !data.planned || count === space.count },
    warnings: isRough ? [`The policy's values may be off by ${formatBound(errorBound)}.`] : [],
    shortfall: converged ? undefined : UNFINISHED,
  };
}
