import type { RunningEngine } from '../../engines/engine.js';
import { FlatGraph } from '../../graph/flat-graph.js';
import { fallbackCause } from '../../kernel/module.js';
import { magnitudeOf } from '../../model/interval.js';
import { checkCovers, stuckError } from '../../policy/fixed/faults.js';
import type { FixedPolicy } from '../../policy/fixed/fixed-policy.js';
import {
  declaredActionsOf,
  type Decisions,
  type Reach,
  type Stage,
  type StateFunction,
  withCoverage,
} from '../../policy/policy-data.js';
import { Policy } from '../../policy/policy.js';
import { Overrun } from '../../support/budget.js';
import { ModelError } from '../../support/errors.js';
import { gridStep, roundToGrid } from '../approximation.js';
import { BellmanOperator, endsOn } from '../bellman.js';
import type {
  Backup,
  Conclusion,
  Objective,
  ObjectiveSetup,
  Verdict,
} from '../objectives/objective.js';
import { type Shortfall, shortfallOf } from '../objectives/shortfall.js';
import type { SolverContext } from '../solver-context.js';
import { withSteadyRun } from '../steady-stages.js';
import type { Findings, Solver, SolverStatus } from './solver.js';
import { beforeFirstBackup, withUnsolvedStages } from './unplanned.js';

/** A stop repeats the last backup to read its policy off, unless it was slower than this. */
const SLOW_BACKUP_SECONDS = 0.2;

/** The last backup that was completed. */
interface Latest {
  readonly running: RunningEngine;
  readonly bellman: BellmanOperator;
  readonly input: unknown;
  readonly value: unknown;
  readonly backup: Backup;
  readonly verdict: Verdict;
  readonly work: number;
  /** Whether its policy is among the stages. */
  isRead: boolean;
}

export interface IterationOptions extends Pick<ObjectiveSetup, 'fixedPolicy'> {
  /** The first values, in place of zero. */
  readonly from?: StateFunction;
}

/** Repeats `V ← TV` until the objective is satisfied: for the optimum, or for a fixed policy. */
export class ValueIteration implements Solver {
  readonly objective: Objective;
  latest?: Latest;
  /** Present if the objective ended the run by other means than its backups. */
  conclusion?: Conclusion;
  private readonly fixedPolicy?: FixedPolicy;
  private readonly stages: Stage[] = [];
  private count = 0;
  private readonly hasEnds = new WeakMap<RunningEngine, boolean>();
  /** What the next backup starts from, in place of the last one's result. */
  private from?: StateFunction;

  constructor(
    private readonly context: SolverContext,
    { from, ...run }: IterationOptions = {},
  ) {
    this.from = from;
    this.fixedPolicy = run.fixedPolicy;
    this.objective = context.objective(run);
  }

  get status(): SolverStatus {
    const { backup, verdict } = this.latest ?? {};
    const { isFinal = false, errorBound = null, fractionDone = 0 } = verdict ?? {};
    const residual = backup ? magnitudeOf(backup.change) : null;
    return { iterations: this.count, isFinal, residual, errorBound, fractionDone };
  }

  /** Makes one backup. */
  step(): void {
    const { latest, context } = this;
    context.budget.poll();
    if (latest && this.wouldRepeat(latest)) {
      this.latest = { ...latest, verdict: this.objective.judge(latest.backup) };
    } else {
      const running = context.engine(this.count + 1);
      const input = this.inputFor(running);
      try {
        this.backUp(running, input);
      } catch (error) {
        if (!(error instanceof Overrun)) throw error;
        const successor = (context.running = running.trial!.successor(this.count));
        this.backUp(successor, successor.strategy.load(running.strategy.save(input)));
      }
    }
    this.count++;
  }

  values(): StateFunction | undefined {
    return this.conclusion?.stage?.value ?? this.latest?.running.strategy.save(this.latest.value);
  }

  /** Present for the average objective. */
  gains(): StateFunction | undefined {
    const { gain } = this.latest?.verdict ?? {};
    const { sizes } = this.context.problem.signature.space;
    return (
      this.conclusion?.stage?.gain ?? (gain === undefined ? gain : FlatGraph.constant(sizes, gain))
    );
  }

  /** The states that have a value, once there was a backup. */
  get reach(): Reach | undefined {
    return this.conclusion?.reach ?? this.latest?.running.reach;
  }

  /** Present once it has ended without converging. */
  get shortfall(): Shortfall | undefined {
    const { verdict } = this.latest ?? {};
    if (!verdict?.isFinal || verdict.converged) return undefined;
    return shortfallOf(this.context.problem, verdict, this.conclusion);
  }

  /** Makes the next backup start from these values. */
  continueFrom(values: StateFunction): void {
    this.from = values;
  }

  /** The stages, with the policy of the last backup among them. */
  finishStages(): readonly Stage[] {
    const { latest } = this;
    if (latest && !latest.isRead)
      this.readOffPolicy(latest, latest.bellman.backUp(latest.input).actionValues);
    return this.stages;
  }

  findings(): Findings {
    const { context, latest, conclusion, shortfall } = this;
    const { model, problem, actionSets, options } = context;
    const running = latest?.running ?? context.running;
    const { stages, verdict, reach } = latest
      ? { stages: this.finishStages(), verdict: latest.verdict, reach: this.reach! }
      : beforeFirstBackup(problem, actionSets, running?.reach);
    const completed = withUnsolvedStages(problem, actionSets, latest ? stages : [], stages.at(-1)!);
    const planned = {
      stages: withCoverage(
        completed ?? stages,
        verdict.converged ? (problem.horizon ?? 1) : (completed ?? stages).length,
        context.reachability.coveredWith,
      ),
      errorBound: verdict.errorBound,
    };
    const isExact = verdict.converged && !options.approximate;
    const policy = new Policy({
      name: model.name,
      variables: model.variables,
      actions: problem.actions.map(({ name }) => name),
      declaredActions: declaredActionsOf(model.parts.actions),
      actionSets: [...actionSets.published],
      planned: reach.set,
      lost: conclusion?.lost?.set,
      objective: problem.objective,
      discount: problem.discount,
      horizon: problem.horizon,
      converged: verdict.converged,
      ...(isExact && problem.horizon ? withSteadyRun(planned, problem) : planned),
    });
    const { engine = 'auto' } = options;
    return {
      policy,
      engine:
        running?.strategy.engine ??
        (engine === 'auto' ? 'diagram' : engine === 'sequence' ? 'table' : engine),
      engineReason: running
        ? withFallback([running.reason, conclusion?.remark].join(' ').trim())
        : 'It was stopped before an engine had started.',
      lossBound: verdict.lossBound,
      ...(shortfall && { shortfall }),
      plannedStates: reach.count + (conclusion?.lost?.count ?? 0),
      ...(conclusion?.lost && { minusInfinityStates: conclusion.lost.count }),
      ...(conclusion?.warnings?.length && { warnings: conclusion.warnings }),
      nodes: latest ? sizeOf(stages[stages.length - 1].value) : 1,
    };
  }

  private get keepsEveryStage(): boolean {
    return this.objective.workload.stageCount !== undefined;
  }

  /** Nothing moved, so every further backup would give this same stage. */
  private wouldRepeat({ backup }: Latest): boolean {
    return (
      this.keepsEveryStage &&
      !this.context.problem.staging &&
      magnitudeOf(backup.change) + backup.merging === 0 &&
      this.count >= (this.fixedPolicy?.stageCount ?? 0)
    );
  }

  private operatorOn({ strategy }: RunningEngine): BellmanOperator {
    const rule = this.fixedPolicy?.ruleAt(this.keepsEveryStage ? this.count + 1 : Infinity);
    const plain = new BellmanOperator(strategy, this.context.problem, rule);
    return this.objective.operator?.(plain) ?? plain;
  }

  /** What the next backup starts from, in the representation of an engine. */
  private inputFor(running: RunningEngine): unknown {
    const { context, fixedPolicy, latest, from } = this;
    const { strategy, reach } = running;
    if (!latest && fixedPolicy) checkCovers(fixedPolicy, context.problem, reach);
    this.from = undefined;
    if (from) return strategy.load(from);
    const { finalReward } = context.problem;
    if (!latest) return finalReward ? strategy.tabulate(finalReward) : strategy.zero();
    // The engine may have changed with the stage, or under another solver on the same context.
    const last = latest.running === running ? latest.value : strategy.load(this.values()!);
    const value = strategy.reorganise(last);
    return this.objective.betweenBackups(this.operatorOn(running), value, latest.backup, {
      work: latest.work,
      input: latest.running === running ? latest.input : value,
    });
  }

  private backUp(running: RunningEngine, input: unknown): void {
    const { budget } = this.context;
    const { work, seconds } = budget;
    const bellman = this.operatorOn(running);
    const { value: exact, actionValues } =
      running.trial?.watch(this.count, () => bellman.backUp(input)) ?? bellman.backUp(input);
    const { value, backup } = this.measure(running, bellman, input, exact);
    const verdict = this.objective.judge(backup);
    const latest = {
      running,
      bellman,
      input,
      value,
      backup,
      verdict,
      work: budget.work - work,
      isRead: false,
    };
    const isSlow = budget.seconds - seconds > SLOW_BACKUP_SECONDS;
    const isWanted = this.keepsEveryStage || verdict.isFinal || isSlow;
    if (isWanted && !this.fixedPolicy) this.readOffPolicy(latest, actionValues);
    this.latest = latest;
    if (this.objective.conclude) this.conclude(latest);
  }

  private conclude(latest: Latest): void {
    const { budget, reachability, actionSets } = this.context;
    const readPolicy = (): Decisions =>
      this.decisionsOf(latest, latest.bellman.backUp(latest.input).actionValues);
    const leave = (conclusion: Conclusion): void => {
      const { verdict, stage } = (this.conclusion = conclusion);
      this.latest = { ...latest, verdict, isRead: latest.isRead || stage !== undefined };
      if (stage) this.stages[0] = stage;
    };
    const conclusion = this.objective.conclude!({
      ...latest,
      budget,
      reachability,
      actionSets,
      backups: this.count + 1,
      readPolicy,
      leave,
    });
    if (conclusion) leave(conclusion);
  }

  /** Merges near values in the result of a backup, and gathers what the objective judges it by. */
  private measure(
    running: RunningEngine,
    bellman: BellmanOperator,
    input: unknown,
    exact: unknown,
  ): { value: unknown; backup: Backup } {
    const { strategy, reach } = running;
    const { context, fixedPolicy } = this;
    const { problem, options } = context;
    const range = strategy.range(exact);
    const magnitude = Math.max(magnitudeOf(range), magnitudeOf(strategy.range(input)));
    if (!(magnitude < Infinity)) {
      const reason = 'The values are too large for floating point. Scale the rewards down.';
      const now = problem.staging?.problemAt(this.count + 1) ?? problem;
      throw (
        (fixedPolicy && stuckError(fixedPolicy, bellman.rule!, now, reach, strategy.save(exact))) ??
        new ModelError(reason, { file: problem.file })
      );
    }
    const change = strategy.distance(exact, input);
    const width = this.objective.mergeWidth(magnitudeOf(range));
    const step = strategy.engine === 'table' ? 0 : gridStep(options.approximate ?? 0, range);
    const approximation = step > width ? step : 0;
    const { value, error: merging } =
      approximation > 0 ? roundToGrid(strategy, exact, step) : strategy.merge(exact, width);
    const rounding = bellman.roundingError(magnitude);
    const hasEnds = this.canEnd(running);
    return { value, backup: { change, magnitude, rounding, merging, approximation, hasEnds } };
  }

  /** A model may call states terminal only to mark them as impossible. */
  private canEnd(running: RunningEngine): boolean {
    const { problem } = this.context;
    if (!problem.terminal || this.keepsEveryStage) return problem.terminal !== undefined;
    const { strategy } = running;
    if (!this.hasEnds.has(running))
      this.hasEnds.set(running, strategy.range(endsOn(strategy, problem)).max > 0);
    return this.hasEnds.get(running)!;
  }

  /** A fixed policy's actions are known, and so none are read. */
  private decisionsOf({ running, verdict }: Latest, actionValues: unknown): Decisions {
    const { rule } = this.latest?.bellman ?? {};
    return rule
      ? { choice: rule.codes }
      : running.strategy.argmax(actionValues, verdict.tieTolerance);
  }

  private readOffPolicy(latest: Latest, actionValues: unknown): void {
    const { strategy } = latest.running;
    const { gain } = latest.verdict;
    const stage: Stage = {
      value: strategy.save(latest.value),
      ...this.decisionsOf(latest, actionValues),
      ...(gain !== undefined && {
        gain: FlatGraph.constant(this.context.problem.signature.space.sizes, gain),
      }),
    };
    if (this.keepsEveryStage) {
      for (const f of [stage.value, stage.choice, ...(stage.ties ?? [])])
        this.context.budget.reserve(f.bytes);
    }
    this.stages[this.keepsEveryStage ? this.stages.length : 0] = stage;
    latest.isRead = true;
  }
}

function withFallback(reason: string): string {
  const cause = fallbackCause();
  return cause ? `${reason} It ran as JavaScript, which is slower, because ${cause}.` : reason;
}

function sizeOf(f: StateFunction): number {
  return f instanceof FlatGraph ? f.size : f.entries.length;
}
