import { ModelError, OptionError } from '../model/errors.js';
import { magnitudeOf } from '../model/interval.js';
import { Model } from '../model/model.js';
import type { State } from '../model/variable.js';
import { ActionSets } from './action-sets.js';
import { gridStep, roundToGrid } from './approximation.js';
import { Budget, Overrun } from './budget.js';
import { type Backup, type Criterion, ROUNDOFF, type Verdict } from './convergence/criterion.js';
import { Discounted } from './convergence/discounted.js';
import { DivergenceWatch } from './convergence/divergence.js';
import { FiniteHorizon } from './convergence/finite-horizon.js';
import { Jumps } from './convergence/jumps.js';
import { Undiscounted } from './convergence/undiscounted.js';
import { stopReasonOf, withinMeans } from './exhaustion.js';
import { noFindings, policyOf } from './findings.js';
import { withOutcomes } from './graphs/variable-order.js';
import { type Course, Navigator } from './navigator.js';
import type { OperatorStrategy } from './operator-strategy.js';
import { checkOptions, type PlanOptions, type Progress, type WarmStart } from './options.js';
import type { Stage } from './policy/policy-data.js';
import { type Problem, problemOf } from './problem.js';
import type { PlanResult, StopReason } from './result.js';
import { summariseStart } from './start-summary.js';

/** A stop repeats the last backup to read its policy off, unless it was slower than this. */
const SLOW_BACKUP_SECONDS = 0.2;

/** The last backup that was completed. */
interface Latest {
  readonly course: Course;
  readonly input: unknown;
  readonly value: unknown;
  readonly backup: Backup;
  readonly verdict: Verdict;
  /** Whether its policy is among the stages. */
  isRead: boolean;
}

/**
 * Value iteration on any `OperatorStrategy`: SPUDD on diagrams, SVI on trees. Call `step` until
 * `done`, or `run`; `result` gives the best policy so far at any time.
 */
export class StructuredPlaner<S extends State = State, A extends string = string> {
  private readonly budget: Budget;
  private readonly problem: Problem;
  private readonly criterion: Criterion;
  private readonly actionSets: ActionSets;
  private readonly navigator: Navigator;
  private jumps: Jumps;
  private readonly divergence: DivergenceWatch;
  private readonly stages: Stage[] = [];
  private course?: Course;
  /** What the next backup starts from. */
  private value: unknown;
  private latest?: Latest;
  private backupWork = 0;
  private iterations = 0;
  private stoppedBy?: StopReason;

  constructor(
    private readonly model: Model<S, A>,
    private readonly options: PlanOptions = {},
  ) {
    if (!(model instanceof Model)) {
      throw new OptionError(
        'Expected a Model. Make one with defineModel, parseModel or loadModel.',
      );
    }
    checkOptions(options);
    this.budget = new Budget(options, () => options.onTick?.(this.progress));
    this.problem = withinMeans(model.parts.file, () =>
      this.budget.timed(() => problemOf(model, options)),
    );
    this.criterion = criterionFor(this.problem, Boolean(options.approximate));
    this.actionSets = new ActionSets(model.actions.length);
    this.navigator = new Navigator(this.problem, options, this.actionSets, this.budget);
    this.jumps = new Jumps(this.problem);
    this.divergence = new DivergenceWatch(this.problem.file);
  }

  /** Whether it has converged or was stopped. */
  get done(): boolean {
    return this.stoppedBy !== undefined || (this.latest?.verdict.isFinal ?? false);
  }

  get progress(): Progress {
    const { latest, iterations } = this;
    const { seconds } = this.budget;
    const fractionDone = latest?.verdict.isFinal ? 1 : (latest?.verdict.fractionDone ?? 0);
    const expected = fractionDone > 0 ? seconds / fractionDone : Infinity;
    const total = Math.min(expected, this.options.timeLimit ?? Infinity);
    return {
      iterations,
      residual: latest ? magnitudeOf(latest.backup.change) : null,
      errorBound: latest?.verdict.errorBound ?? null,
      seconds,
      fractionDone,
      secondsLeft: total < Infinity ? Math.max(total - seconds, 0) : null,
    };
  }

  /** @internal In the units of a meter. */
  get work(): number {
    return this.budget.work;
  }

  /** @internal */
  warmStart(): WarmStart | undefined {
    if (!this.latest) return this.options.warmStart;
    const { strategy } = this.latest.course;
    return {
      order: strategy.order ?? this.navigator.survey.order,
      value: strategy.save(this.latest.value),
    };
  }

  /** Makes one backup, unless it is done. */
  step(): Progress {
    if (this.done) return this.progress;
    const before = this.iterations;
    try {
      this.budget.timed(() => this.advance());
    } catch (error) {
      this.stoppedBy = stopReasonOf(error, this.problem.file);
    }
    if (this.iterations === this.options.maxIterations && !this.done) {
      this.stoppedBy = 'max-iterations';
    }
    if (this.iterations > before) this.options.onProgress?.(this.progress);
    return this.progress;
  }

  stop(): void {
    if (!this.done) this.stoppedBy = 'interrupted';
  }

  run(): PlanResult<S, A> {
    while (!this.done) this.step();
    return this.result();
  }

  result(): PlanResult<S, A> {
    const { budget, problem } = this;
    const report = withinMeans(problem.file, () =>
      budget.timed(() => budget.unlimited(() => this.report())),
    );
    return { ...report, seconds: this.budget.seconds };
  }

  private advance(): void {
    this.budget.poll();
    if (!this.course) {
      this.course = this.navigator.first();
      const { strategy } = this.course;
      const known = this.options.warmStart?.value;
      this.value = known ? strategy.load(known) : strategy.zero();
    }
    const { latest } = this;
    if (
      latest &&
      this.problem.horizon &&
      magnitudeOf(latest.backup.change) + latest.backup.merging === 0
    ) {
      // Nothing moved, so every further backup would give this same stage.
      this.latest = { ...latest, verdict: this.criterion.judge(latest.backup) };
      this.iterations++;
      return;
    }
    if (latest) this.prepare(this.course, latest);
    try {
      this.backUp(this.course);
    } catch (error) {
      if (!(error instanceof Overrun)) throw error;
      this.changeCourse(this.course);
    }
  }

  private changeCourse({ strategy }: Course): void {
    const course = this.navigator.afterTrial(this.iterations);
    this.value = course.strategy.load(strategy.save(this.value));
    this.course = course;
    this.jumps = new Jumps(this.problem);
    this.backUp(course);
  }

  /** What may be done between two backups. */
  private prepare({ strategy }: Course, latest: Latest): void {
    const { discount, horizon } = this.problem;
    const residual = magnitudeOf(latest.backup.change);
    this.value = strategy.reorganise(this.value);
    if (horizon) return;
    if (discount === 1) {
      const backUp = (value: unknown): unknown => apply(strategy, value).value;
      this.divergence.check(strategy, backUp, this.value, {
        iterations: this.iterations,
        residual,
      });
    } else this.value = this.jumps.next(strategy, this.value, latest.backup, this.backupWork);
  }

  private backUp(course: Course): void {
    const { strategy } = course;
    const { work, seconds } = this.budget;
    const input = this.value;
    const { actionValues, value: exact } = this.navigator.watch(this.iterations, () =>
      apply(strategy, input),
    );

    const range = strategy.range(exact);
    const magnitude = Math.max(magnitudeOf(range), magnitudeOf(strategy.range(this.value)));
    if (!(magnitude < Infinity)) {
      const reason = 'The values are too large for floating point. Scale the rewards down.';
      throw new ModelError(reason, { file: this.problem.file });
    }
    const change = strategy.distance(exact, input);
    const width = this.criterion.mergeWidth(magnitudeOf(range));
    const step = strategy.engine === 'table' ? 0 : gridStep(this.options.approximate ?? 0, range);
    const approximation = step > width ? step : 0;
    const { value, error: merging } =
      approximation > 0 ? roundToGrid(strategy, exact, step) : strategy.merge(exact, width);
    const { rewardRoundings, cancellation } = this.problem;
    const rounding = (strategy.roundings + rewardRoundings) * ROUNDOFF * (magnitude + cancellation);
    const backup = { change, magnitude, rounding, merging, approximation };
    const verdict = this.criterion.judge(backup);
    const latest = { course, input, value, backup, verdict, isRead: false };
    this.backupWork = this.budget.work - work;

    const isSlow = this.budget.seconds - seconds > SLOW_BACKUP_SECONDS;
    if (this.problem.horizon || verdict.isFinal || isSlow) this.readOffPolicy(latest, actionValues);
    this.latest = latest;
    this.value = value;
    this.iterations++;
  }

  private readOffPolicy(latest: Latest, actionValues: unknown): void {
    const { strategy } = latest.course;
    const decisions = strategy.argmax(actionValues, latest.verdict.tieTolerance);
    const stage = { value: strategy.save(latest.value), ...decisions };
    if (this.problem.horizon) {
      for (const f of [stage.value, stage.choice, ...(stage.ties ?? [])])
        this.budget.reserve(f.bytes);
    }
    this.stages[this.problem.horizon ? this.stages.length : 0] = stage;
    latest.isRead = true;
  }

  private report(): Omit<PlanResult<S, A>, 'seconds'> {
    const { problem, latest, actionSets } = this;
    if (latest && !latest.isRead) {
      this.readOffPolicy(latest, apply(latest.course.strategy, latest.input).actionValues);
    }
    const course = latest?.course ?? this.course;
    const findings = latest
      ? { stages: this.stages, verdict: latest.verdict, reach: latest.course.reach }
      : noFindings(problem, actionSets, course?.reach);
    const { converged, errorBound, lossBound, isFinal } = findings.verdict;
    const policy = policyOf(this.model, problem, actionSets, findings);
    const { engine = 'auto' } = this.options;
    return {
      policy,
      engine: course?.strategy.engine ?? (engine === 'auto' ? 'diagram' : engine),
      engineReason: course?.reason ?? 'It was stopped before an engine had started.',
      converged,
      stoppedBy: converged ? undefined : isFinal ? 'precision' : (this.stoppedBy ?? 'interrupted'),
      iterations: this.iterations,
      errorBound,
      lossBound,
      plannedStates: findings.reach.count,
      nodes: latest ? latest.course.strategy.size(latest.value) : 1,
      initial: summariseStart(problem, policy, () =>
        withOutcomes(problem, this.navigator.survey.order),
      ),
    };
  }
}

/** The Bellman operator. */
function apply<V, Q>(strategy: OperatorStrategy<V, Q>, value: V): { actionValues: Q; value: V } {
  const actionValues = strategy.add(strategy.regress(value));
  return { actionValues, value: strategy.maximise(actionValues) };
}

function criterionFor(problem: Problem, isApproximate: boolean): Criterion {
  if (problem.horizon) return new FiniteHorizon(problem, problem.horizon, isApproximate);
  if (problem.discount < 1) return new Discounted(problem);
  if (!isApproximate) return new Undiscounted(problem.epsilon);
  throw new OptionError(
    'An approximation has a proven bound only with a horizon or a discount below 1.',
  );
}
