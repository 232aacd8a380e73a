import type { Model } from '../model/model.js';
import type { State } from '../model/variable.js';
import { fixedPolicyOf } from '../policy/fixed/behaviour.js';
import { summariseStart } from '../policy/start-summary.js';
import { withOutcomes } from '../problem/variable-order.js';
import { OptionError } from '../support/errors.js';
import { stopReasonOf, withinMeans } from '../support/exhaustion.js';
import type { StopReason } from '../support/stop.js';
import { noFindings, policyOf } from './solvers/solver.js';
import { checkOptions, type PlanOptions, type Progress, type WarmStart } from './options.js';
import type { PlanResult } from './result.js';
import { SolverContext } from './solver-context.js';
import { PolicyIteration } from './solvers/policy-iteration.js';
import { ValueIteration } from './solvers/value-iteration.js';

const NO_POLICY_ITERATION =
  ' With a horizon, or at discount 1 with a step that costs nothing, policy iteration makes plain backups.';

/**
 * Value or policy iteration on any `OperatorStrategy`: SPUDD on diagrams, SVI on trees. Call `step`
 * until `done`, or `run`; `result` gives the best policy so far at any time.
 */
export class StructuredPlaner<S extends State = State, A extends string = string> {
  private readonly context: SolverContext;
  private readonly iteration: ValueIteration;
  private readonly policyIteration?: PolicyIteration;
  private stoppedBy?: StopReason;

  constructor(
    private readonly model: Model<S, A>,
    private readonly options: PlanOptions = {},
  ) {
    checkOptions(options);
    const { method, policy, warmStart } = options;
    this.context = new SolverContext(model, options, () => options.onTick?.(this.progress));
    this.iteration = new ValueIteration(this.context, { from: warmStart?.value });
    if (method === 'policy-iteration') {
      const first = policy && fixedPolicyOf(model, policy);
      this.policyIteration = new PolicyIteration(this.context, this.iteration, first);
    } else if (policy) {
      throw new OptionError(
        'Only policy iteration starts from a policy. Add --method policy-iteration ' +
          "(method: 'policy-iteration' in the library).",
      );
    }
  }

  /** Whether it has converged or was stopped. */
  get done(): boolean {
    return this.stoppedBy !== undefined || this.iteration.isFinal;
  }

  get progress(): Progress {
    return this.iteration.progress;
  }

  /** @internal In the units of a meter. */
  get work(): number {
    return this.context.budget.work;
  }

  /** @internal */
  warmStart(): WarmStart | undefined {
    const { iteration, context, options } = this;
    return iteration.latest
      ? { order: context.order, value: iteration.values() }
      : options.warmStart;
  }

  /** Makes one backup, unless it is done. Policy iteration evaluates a policy before it. */
  step(): Progress {
    if (this.done) return this.progress;
    const { iteration, context } = this;
    const before = iteration.count;
    try {
      context.budget.timed(() => {
        this.policyIteration?.evaluateNextPolicy();
        iteration.advance();
      });
    } catch (error) {
      this.stoppedBy = stopReasonOf(error, context.problem.file);
    }
    if (iteration.count === this.options.maxIterations && !this.done) {
      this.stoppedBy = 'max-iterations';
    }
    if (iteration.count > before) this.options.onProgress?.(this.progress);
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
    const { budget, problem } = this.context;
    const report = withinMeans(problem.file, () =>
      budget.timed(() => budget.unlimited(() => this.report())),
    );
    return { ...report, seconds: budget.seconds };
  }

  private report(): Omit<PlanResult<S, A>, 'seconds'> {
    const { iteration, context } = this;
    const { problem, actionSets, selector } = context;
    const { latest } = iteration;
    const running = latest?.running ?? context.running;
    const findings = latest
      ? { stages: iteration.finishStages(), verdict: latest.verdict, reach: latest.running.reach }
      : noFindings(problem, actionSets, running?.reach);
    const { converged, errorBound, lossBound, isFinal } = findings.verdict;
    const policy = policyOf(this.model, problem, actionSets, findings);
    const { engine = 'auto' } = this.options;
    const reason = running?.reason ?? 'It was stopped before an engine had started.';
    return {
      policy,
      engine: running?.strategy.engine ?? (engine === 'auto' ? 'diagram' : engine),
      engineReason: reason + (this.policyIteration?.wasSkipped ? NO_POLICY_ITERATION : ''),
      converged,
      stoppedBy: converged ? undefined : isFinal ? 'precision' : (this.stoppedBy ?? 'interrupted'),
      iterations: iteration.count,
      errorBound,
      lossBound,
      plannedStates: findings.reach.count,
      nodes: latest ? latest.running.strategy.size(latest.value) : 1,
      initial: summariseStart(problem, policy, () =>
        withOutcomes(problem, selector.reachability.order),
      ),
    };
  }
}
