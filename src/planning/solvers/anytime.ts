import { HOST } from '../../engines/second-thread.js';
import { approximatePolicy } from '../../policy/fitted/approximate-policy.js';
import { summariseApproximateStart } from '../../policy/fitted/approximate-start.js';
import { FittedPolicy } from '../../policy/fitted/fitted-policy.js';
import { type Settings, settingsOf } from '../../problem/problem.js';
import { withHorizon } from '../../problem/validation/build-model.js';
import { type Budget, Overrun } from '../../support/budget.js';
import { OptionError } from '../../support/errors.js';
import type { Meter } from '../../support/meter.js';
import type { StopReason } from '../../support/stop.js';
import { Estimation } from '../anytime/estimate.js';
import { PolicySearch, type SearchSetup } from '../anytime/policy-search.js';
import { upperBound } from '../relaxation/upper-bound.js';
import type { SolverContext } from '../solver-context.js';
import type { Findings, Solver, SolverStatus } from './solver.js';

export const DEFAULT_ANYTIME_SECONDS = 60;
/** The shares of the time by which fitting ends, then choosing among the policies, and then the estimate. */
const [FITTED_BY, CHOSEN_BY, ESTIMATED_BY] = [0.72, 0.9, 0.98];
/** The share of the time for the upper bound, and the most seconds. */
const [BOUND_SHARE, MOST_BOUND_SECONDS] = [0.06, 5];
/** The share of the time that the first round may take. */
const FIRST_ROUND_SHARE = 0.1;
const WORK_PER_SECOND = 1e7;
/** A policy must be quick enough for an estimate from this many episodes. */
const [LEAST_EPISODES, MOST_EPISODES] = [25, 2000];
/** After a stop, the estimate may take this long. */
const HASTY_SECONDS = 0.3;

const REASON = 'The values are a sum of small features, fitted on sampled states.';

/** A budget that also ends work, by `Overrun`, at a time of its own. */
class Deadline implements Meter {
  seconds = Infinity;
  private nextCheck = 0;

  constructor(private readonly budget: Budget) {}

  get work(): number {
    return this.budget.work;
  }

  spend(work: number): void {
    this.budget.spend(work);
    if (this.work >= this.nextCheck) this.poll();
  }

  poll(): void {
    this.nextCheck = this.work + 4096;
    this.budget.poll();
    if (this.budget.seconds > this.seconds) throw new Overrun();
  }

  reserve(bytes: number): void {
    this.budget.reserve(bytes);
  }

  /** Runs a task that keeps what it has found when it is cut short. */
  until(seconds: number, task: () => void): void {
    this.seconds = seconds;
    try {
      task();
    } catch (error) {
      if (!(error instanceof Overrun) || error.allowance) throw error;
    } finally {
      this.seconds = Infinity;
    }
  }
}

/**
 * A good policy in the time allowed, where no optimal one can be had. A step is one round of fitting.
 * With `maxIterations` and no time limit, nothing depends on the clock, and so a seed repeats a run.
 */
export class Anytime implements Solver {
  private readonly settings: Settings;
  private readonly setup: SearchSetup;
  private readonly deadline: Deadline;
  /** Infinite if rounds are counted instead. */
  private readonly seconds: number;
  private started?: PolicySearch;
  private estimation?: Estimation;
  private bound: number | null = null;
  private rounds = 0;
  private stoppedBy?: StopReason;

  constructor(private readonly context: SolverContext) {
    const { model, options, budget } = context;
    const { objective, discount, horizon } = (this.settings = settingsOf(model, options));
    if (objective !== 'total') {
      throw new OptionError(
        `The method "anytime" maximises the total reward, and cannot hold to the objective "${objective}". Use a discount near 1, or a horizon.`,
      );
    }
    if ((options.engine ?? 'auto') !== 'auto' || options.approximate) {
      throw new OptionError(
        'The method "anytime" uses no engine, so it takes neither an engine nor "approximate".',
      );
    }
    const {
      seed = 0,
      startHelper = HOST.startHelper,
      maxIterations,
      timeLimit = maxIterations ? Infinity : DEFAULT_ANYTIME_SECONDS,
    } = options;
    this.seconds = timeLimit;
    this.deadline = new Deadline(budget);
    this.setup = {
      parts: withHorizon(model.parts, horizon),
      discount,
      horizon,
      seed: seed | 0,
      roundWork: FIRST_ROUND_SHARE * WORK_PER_SECOND * timeLimit,
      startHelper,
      meter: this.deadline,
    };
  }

  get status(): SolverStatus {
    const { rounds, stoppedBy, seconds } = this;
    const { budget, options } = this.context;
    const fractionDone = Math.min(
      1,
      Math.max(budget.seconds / seconds, rounds / (options.maxIterations ?? Infinity)),
    );
    const estimate = this.started?.score ?? null;
    return {
      iterations: rounds,
      isFinal: stoppedBy !== undefined,
      stoppedBy,
      residual: null,
      errorBound: null,
      fractionDone,
      estimate,
    };
  }

  step(): void {
    const { search, deadline, seconds, setup } = this;
    const { budget, options } = this.context;
    deadline.until(FITTED_BY * seconds, () => {
      search.improve();
      this.rounds++;
    });
    if (this.rounds <= 1 && this.bound === null) {
      const work = WORK_PER_SECOND * Math.min(BOUND_SHARE * seconds, MOST_BOUND_SECONDS);
      this.bound = upperBound({ ...setup, meter: budget }, work);
    }
    const stoppedBy =
      this.rounds === options.maxIterations
        ? 'max-iterations'
        : search.isSettled
          ? 'settled'
          : budget.seconds > FITTED_BY * seconds
            ? 'time-limit'
            : undefined;
    if (!stoppedBy) return;
    this.finish();
    this.stoppedBy = stoppedBy;
  }

  findings(): Findings {
    const { model, budget } = this.context;
    const { discount, horizon } = this.settings;
    const data = this.search.best;
    const estimation = this.estimationOfBest();
    const end = budget.seconds + (this.stoppedBy ? 0 : HASTY_SECONDS);
    while (
      estimation.returns.length < 2 ||
      (budget.seconds < end && estimation.returns.length < MOST_EPISODES)
    )
      estimation.playOne();
    const { estimate, isCut } = estimation;
    const policy = approximatePolicy({ model, parts: this.setup.parts, data, discount, horizon });
    const start = summariseApproximateStart(policy);
    return {
      policy,
      // What it was seen to earn says more than its own fitted value.
      initial: start && { ...start, value: estimate.mean },
      method: 'anytime',
      engine: 'diagram',
      engineReason: REASON,
      lossBound: null,
      plannedStates: model.stateCount,
      nodes: data.parents.length,
      estimate,
      upperBound: this.bound,
      ...(isCut && {
        warnings: [
          'Some episodes had not ended when they were cut off, so the estimate leaves out what comes later.',
        ],
      }),
    };
  }

  private get search(): PolicySearch {
    return (this.started ??= new PolicySearch(this.setup));
  }

  private estimationOfBest(): Estimation {
    const { model, best } = this.search;
    if (this.estimation?.policy.data !== best) {
      this.estimation = new Estimation(
        new FittedPolicy(model, best),
        this.settings.horizon ?? Infinity,
        this.setup.seed >>> 0,
      );
    }
    return this.estimation;
  }

  /** Chooses among the policies and estimates the best, in proportion to what fitting took. */
  private finish(): void {
    const { search, deadline, seconds } = this;
    const { budget } = this.context;
    const { work } = budget;
    const estimatingWork = (work * (ESTIMATED_BY - CHOSEN_BY)) / FITTED_BY;
    deadline.until(CHOSEN_BY * seconds, () =>
      search.finish((work * (CHOSEN_BY - FITTED_BY)) / FITTED_BY, estimatingWork / LEAST_EPISODES),
    );
    const estimation = this.estimationOfBest();
    const episodes =
      seconds < Infinity && !search.isSettled
        ? MOST_EPISODES
        : Math.min(
            MOST_EPISODES,
            Math.max(4 * LEAST_EPISODES, estimatingWork / search.episodeWork),
          );
    while (estimation.returns.length < episodes && budget.seconds < ESTIMATED_BY * seconds) {
      estimation.playOne();
      budget.poll();
    }
  }
}
