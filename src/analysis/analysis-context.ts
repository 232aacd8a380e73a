import type { Model } from '../model/model.js';
import { checkOptions, type PlanOptions } from '../planning/options.js';
import { SolverContext } from '../planning/solver-context.js';
import { progressOf } from '../planning/solvers/solver.js';
import { type IterationOptions, ValueIteration } from '../planning/solvers/value-iteration.js';
import type { Policy } from '../policy/policy.js';
import type { ProblemOptions } from '../problem/problem.js';
import { stopReasonOf, withinMeans } from '../support/exhaustion.js';
import { StoppedError, type StopReason } from '../support/stop.js';

const UNFIT = ['method', 'policy', 'approximate', 'maxIterations', 'seed'] as const;

/** The options of `plan` that still mean something. The time limit is for all the work. */
export type AnalysisOptions = Omit<PlanOptions, (typeof UNFIT)[number]>;

export interface Settled {
  readonly iteration: ValueIteration;
  /** Present if it did not converge. */
  readonly stoppedBy?: StopReason;
}

/** Several iterations, on one model or on variants of it, under one set of limits. */
export class AnalysisContext {
  private readonly startedAt = performance.now();
  private running?: ValueIteration;

  constructor(private readonly options: AnalysisOptions) {
    checkOptions(options, UNFIT);
  }

  get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  context(model: Model, changes: PlanOptions & ProblemOptions = {}): SolverContext {
    const { timeLimit = Infinity, onTick } = this.options;
    const options = { ...this.options, ...changes, timeLimit: timeLimit - this.seconds };
    const context: SolverContext = new SolverContext(
      model,
      options,
      () => this.running && onTick?.(progressOf(this.running, context)),
    );
    return context;
  }

  /** Makes backups until they converge or a limit is reached. */
  run(context: SolverContext, options?: IterationOptions): Settled {
    const iteration = (this.running = new ValueIteration(context, options));
    try {
      while (!iteration.status.isFinal) {
        context.budget.timed(() => iteration.step());
        this.options.onProgress?.(progressOf(iteration, context));
      }
    } catch (error) {
      return { iteration, stoppedBy: stopReasonOf(error, context.problem.file) };
    }
    return { iteration, stoppedBy: iteration.latest!.verdict.converged ? undefined : 'precision' };
  }

  /** Throws a `StoppedError` if a limit is reached. */
  finish(context: SolverContext, options?: IterationOptions): ValueIteration {
    const { iteration, stoppedBy } = this.run(context, options);
    if (!iteration.status.isFinal) throw new StoppedError(stoppedBy!);
    return iteration;
  }
}

/** Of an iteration towards the optimum that has made a backup. */
export function policyFrom({ problem, budget }: SolverContext, iteration: ValueIteration): Policy {
  return withinMeans(problem.file, () => budget.unlimited(() => iteration.findings().policy));
}
