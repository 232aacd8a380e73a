import type { Model } from '../model/model.js';
import type { State } from '../model/variable.js';
import { summariseStart } from '../policy/start-summary.js';
import { withOutcomes } from '../problem/variable-order.js';
import { OptionError } from '../support/errors.js';
import { stopReasonOf, withinMeans } from '../support/exhaustion.js';
import type { StopReason } from '../support/stop.js';
import { checkOptions, type PlanOptions } from './options.js';
import type { PlanResult, Progress } from './result.js';
import { SolverContext, type WarmStart } from './solver-context.js';
import { DEFAULT_METHOD, SOLVERS } from './solvers/registry.js';
import { progressOf, type Solver } from './solvers/solver.js';

/**
 * Runs a solver on any `OperatorStrategy`: SPUDD on diagrams, SVI on trees. Call `step` until `done`,
 * or `run`; `result` gives the best policy so far at any time.
 */
export class StructuredPlaner<S extends State = State, A extends string = string> {
  private readonly context: SolverContext;
  private readonly solver: Solver;
  private stoppedBy?: StopReason;

  constructor(
    model: Model<S, A>,
    private readonly options: PlanOptions = {},
  ) {
    checkOptions(options);
    this.context = new SolverContext(model, options, () => options.onTick?.(this.progress));
    const method = SOLVERS.get(options.method ?? DEFAULT_METHOD);
    if (options.policy && !method.takesPolicy) {
      throw new OptionError(
        'Only policy iteration starts from a policy. Add --method policy-iteration ' +
          "(method: 'policy-iteration' in the library).",
      );
    }
    this.solver = method.create(this.context);
  }

  /** Whether it has converged or was stopped. */
  get done(): boolean {
    return this.stoppedBy !== undefined || this.solver.status.isFinal;
  }

  get progress(): Progress {
    return progressOf(this.solver, this.context);
  }

  /** @internal Why it would not have converged. */
  get stopReason(): StopReason {
    const { isFinal, stoppedBy = 'precision' } = this.solver.status;
    return isFinal ? stoppedBy : (this.stoppedBy ?? 'interrupted');
  }

  /** @internal In the units of a meter. */
  get work(): number {
    return this.context.budget.work;
  }

  /** @internal */
  warmStart(): WarmStart | undefined {
    const value = this.solver.values?.();
    return value ? { order: this.context.order, value } : this.options.warmStart;
  }

  /** Makes one backup, unless it is done. Policy iteration evaluates a policy before it. */
  step(): Progress {
    if (this.done) return this.progress;
    const { solver, context, options } = this;
    const before = solver.status.iterations;
    try {
      context.budget.timed(() => solver.step());
    } catch (error) {
      this.stoppedBy = stopReasonOf(error, context.model.parts.file);
    }
    const { iterations } = solver.status;
    if (iterations === options.maxIterations && !this.done) this.stoppedBy = 'max-iterations';
    if (iterations > before) options.onProgress?.(this.progress);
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
    const { budget, model } = this.context;
    const report = withinMeans(model.parts.file, () =>
      budget.timed(() => budget.unlimited(() => this.report())),
    );
    return { ...report, seconds: budget.seconds } as PlanResult<S, A>;
  }

  private report(): Omit<PlanResult, 'seconds'> {
    const { context } = this;
    const { iterations } = this.solver.status;
    const { policy, engine, engineReason, ...figures } = this.solver.findings();
    const { converged, errorBound } = policy;
    return {
      policy,
      engine,
      engineReason,
      converged,
      stoppedBy: converged ? undefined : this.stopReason,
      iterations,
      errorBound,
      ...figures,
      initial:
        'initial' in figures
          ? figures.initial
          : summariseStart(context.problem, policy, () =>
              withOutcomes(context.problem, context.reachability.order),
            ),
    };
  }
}
