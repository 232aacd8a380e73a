import { ModelError, OptionError } from '../../support/errors.js';
import { magnitudeOf } from '../../model/interval.js';
import { gridStep, roundToGrid } from '../approximation.js';
import { Overrun } from '../../support/budget.js';
import type { DecisionRule, FixedPolicy } from '../../policy/fixed/fixed-policy.js';
import { checkCovers, stuckError } from '../../policy/fixed/faults.js';
import { type Backup, type Criterion, ROUNDOFF, type Verdict } from '../objectives/objective.js';
import { Discounted } from '../objectives/discounted.js';
import { DivergenceWatch } from '../objectives/divergence.js';
import { FiniteHorizon } from '../objectives/finite-horizon.js';
import { AggregationSchedule } from '../objectives/aggregation-schedule.js';
import { Undiscounted } from '../objectives/undiscounted.js';
import type { RunningEngine } from '../../engines/selector.js';
import type { OperatorStrategy } from '../../engines/operator-strategy.js';
import type { Progress } from '../options.js';
import type { Stage, StateFunction } from '../../policy/policy-data.js';
import type { Problem } from '../../problem/problem.js';
import type { SolverContext } from '../solver-context.js';

/** A stop repeats the last backup to read its policy off, unless it was slower than this. */
const SLOW_BACKUP_SECONDS = 0.2;
/** In mixing one more action into a choice. */
const ROUNDINGS_PER_ACTION = 8;

/** The last backup that was completed. */
export interface Latest {
  readonly running: RunningEngine;
  readonly input: unknown;
  readonly value: unknown;
  readonly backup: Backup;
  readonly verdict: Verdict;
  /** Whether its policy is among the stages. */
  isRead: boolean;
}

export interface IterationOptions {
  /** Followed in place of the best action. No policy is read off then. */
  readonly fixedPolicy?: FixedPolicy;
  /** The first values, in place of zero. */
  readonly from?: StateFunction;
  /** For a caller that gives up by itself when values do not settle. */
  readonly isUnwatched?: boolean;
}

/** The one loop of backups: towards the optimal values, or towards those of a fixed way to act. */
export class ValueIteration {
  readonly stages: Stage[] = [];
  latest?: Latest;
  count = 0;
  private readonly criterion: Criterion;
  private readonly divergence?: DivergenceWatch;
  private readonly fixedPolicy?: FixedPolicy;
  private schedule?: AggregationSchedule;
  private running?: RunningEngine;
  /** What the next backup starts from, in the form of that course; unless `from` replaces it. */
  private value: unknown;
  private from?: StateFunction;
  private backupWork = 0;

  constructor(
    private readonly context: SolverContext,
    { fixedPolicy, from, isUnwatched }: IterationOptions = {},
  ) {
    this.fixedPolicy = fixedPolicy;
    this.from = from;
    this.criterion = criterionFor(context.problem, Boolean(context.options.approximate));
    if (!isUnwatched) this.divergence = new DivergenceWatch(context.problem.file, fixedPolicy?.subject);
  }

  get isFinal(): boolean {
    return this.latest?.verdict.isFinal ?? false;
  }

  get progress(): Progress {
    const { latest, context } = this;
    const { seconds } = context.budget;
    const fractionDone = this.isFinal ? 1 : (latest?.verdict.fractionDone ?? 0);
    const expected = fractionDone > 0 ? seconds / fractionDone : Infinity;
    const total = Math.min(expected, context.options.timeLimit ?? Infinity);
    return {
      iterations: this.count,
      residual: latest ? magnitudeOf(latest.backup.change) : null,
      errorBound: latest?.verdict.errorBound ?? null,
      seconds,
      fractionDone,
      secondsLeft: total < Infinity ? Math.max(total - seconds, 0) : null,
    };
  }

  /** Of the last backup, which there must be. */
  values(): StateFunction {
    return this.latest!.running.strategy.save(this.latest!.value);
  }

  /** Makes the next backup start from these values. */
  continueFrom(values: StateFunction): void {
    this.from = values;
  }

  /** Makes one backup. */
  advance(): void {
    const { latest, context } = this;
    context.budget.poll();
    if (latest && this.wouldRepeat(latest)) {
      this.latest = { ...latest, verdict: this.criterion.judge(latest.backup) };
      this.count++;
      return;
    }
    const isOwnValue = !this.from;
    const running = this.join();
    if (latest && isOwnValue) this.prepare(running, latest);
    try {
      this.backUp(running);
    } catch (error) {
      if (!(error instanceof Overrun)) throw error;
      context.endTrial(this.count);
      this.backUp(this.join());
    }
  }

  /** The stages, with the policy of the last backup among them. */
  finishStages(): readonly Stage[] {
    const { latest } = this;
    if (latest && !latest.isRead) {
      this.readOffPolicy(latest, this.apply(latest.running.strategy, latest.input).actionValues);
    }
    return this.stages;
  }

  /** With a horizon: nothing moved, so every further backup would give this same stage. */
  private wouldRepeat({ backup }: Latest): boolean {
    return (
      this.context.problem.horizon !== undefined &&
      magnitudeOf(backup.change) + backup.merging === 0 &&
      this.count >= (this.fixedPolicy?.stageCount ?? 0)
    );
  }

  /** Moves to the engine that now runs on the bench. */
  private join(): RunningEngine {
    const { context, fixedPolicy, running: old } = this;
    const running = context.currentEngine();
    if (!old && fixedPolicy) checkCovers(fixedPolicy, context.problem, running.reach);
    const known = this.from ?? (old && old !== running ? old.strategy.save(this.value) : undefined);
    if (known) this.value = running.strategy.load(known);
    else if (!old) this.value = running.strategy.zero();
    if (old !== running) this.schedule = new AggregationSchedule(context.problem, this.choice());
    this.from = undefined;
    return (this.running = running);
  }

  private choice(): DecisionRule | undefined {
    return this.fixedPolicy?.ruleAt(this.context.problem.horizon ? this.count + 1 : Infinity);
  }

  /** The Bellman operator. */
  private apply<V, Q>(strategy: OperatorStrategy<V, Q>, input: V): { actionValues: Q; value: V } {
    const actionValues = strategy.add(strategy.regress(input));
    const choice = this.choice();
    const value = choice ? strategy.follow(actionValues, choice) : strategy.maximise(actionValues);
    return { actionValues, value };
  }

  /** What may be done between two backups. */
  private prepare({ strategy }: RunningEngine, latest: Latest): void {
    const { discount, horizon } = this.context.problem;
    const residual = magnitudeOf(latest.backup.change);
    this.value = strategy.reorganise(this.value);
    if (horizon) return;
    if (discount === 1) {
      const backUp = (value: unknown): unknown => this.apply(strategy, value).value;
      this.divergence?.check(strategy, backUp, this.value, { iterations: this.count, residual });
    } else this.value = this.schedule!.next(strategy, this.value, latest.backup, this.backupWork);
  }

  private backUp(running: RunningEngine): void {
    const { strategy } = running;
    const { budget, selector, problem, options } = this.context;
    const { work, seconds } = budget;
    const input = this.value;
    const { actionValues, value: exact } = selector.watch(this.count, () =>
      this.apply(strategy, input),
    );

    const range = strategy.range(exact);
    const magnitude = Math.max(magnitudeOf(range), magnitudeOf(strategy.range(input)));
    if (!(magnitude < Infinity)) throw this.infinityError(running, exact);
    const change = strategy.distance(exact, input);
    const width = this.criterion.mergeWidth(magnitudeOf(range));
    const step = strategy.engine === 'table' ? 0 : gridStep(options.approximate ?? 0, range);
    const approximation = step > width ? step : 0;
    const { value, error: merging } =
      approximation > 0 ? roundToGrid(strategy, exact, step) : strategy.merge(exact, width);
    const roundings = strategy.roundings + problem.rewardRoundings + this.mixingRoundings();
    const rounding = roundings * ROUNDOFF * (magnitude + problem.cancellation);
    const backup = { change, magnitude, rounding, merging, approximation };
    const verdict = this.criterion.judge(backup);
    const latest = { running, input, value, backup, verdict, isRead: false };
    this.backupWork = budget.work - work;

    const isSlow = budget.seconds - seconds > SLOW_BACKUP_SECONDS;
    const isWanted = problem.horizon || verdict.isFinal || isSlow;
    if (isWanted && !this.fixedPolicy) this.readOffPolicy(latest, actionValues);
    this.latest = latest;
    this.value = value;
    this.count++;
  }

  private mixingRoundings(): number {
    const distributions = this.choice()?.distributions ?? [];
    const widest = distributions.reduce((most, { indices }) => Math.max(most, indices.length), 1);
    return ROUNDINGS_PER_ACTION * (widest - 1);
  }

  private infinityError({ strategy, reach }: RunningEngine, value: unknown): Error {
    const { fixedPolicy } = this;
    const { problem } = this.context;
    const reason = 'The values are too large for floating point. Scale the rewards down.';
    return (
      (fixedPolicy && stuckError(fixedPolicy, this.choice()!, problem, reach, strategy.save(value))) ??
      new ModelError(reason, { file: problem.file })
    );
  }

  private readOffPolicy(latest: Latest, actionValues: unknown): void {
    const { strategy } = latest.running;
    const { budget, problem } = this.context;
    const decisions = strategy.argmax(actionValues, latest.verdict.tieTolerance);
    const stage = { value: strategy.save(latest.value), ...decisions };
    if (problem.horizon) {
      for (const f of [stage.value, stage.choice, ...(stage.ties ?? [])]) budget.reserve(f.bytes);
    }
    this.stages[problem.horizon ? this.stages.length : 0] = stage;
    latest.isRead = true;
  }
}

function criterionFor(problem: Problem, isApproximate: boolean): Criterion {
  if (problem.horizon) return new FiniteHorizon(problem, problem.horizon, isApproximate);
  if (problem.discount < 1) return new Discounted(problem);
  if (!isApproximate) return new Undiscounted(problem.epsilon);
  throw new OptionError(
    'An approximation has a proven bound only with a horizon or a discount below 1.',
  );
}
