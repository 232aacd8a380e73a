import { magnitudeOf } from '../../model/interval.js';
import { firstOf, fixedPolicyOf, stationaryPolicy } from '../../policy/fixed/behaviour.js';
import type { FixedPolicy } from '../../policy/fixed/fixed-policy.js';
import { BellmanOperator } from '../bellman.js';
import type { SolverContext } from '../solver-context.js';
import type { Findings, Solver, SolverStatus } from './solver.js';
import { ValueIteration } from './value-iteration.js';

/** A policy may never end. Its evaluation is dropped after this many backups, unless they contract. */
const FIRST_PATIENCE = 2048;
const NOT_APPLICABLE =
  ' With a horizon, or at discount 1 with a step that costs nothing, policy iteration makes plain backups.';

/**
 * Structured policy iteration (Boutilier, Dearden and Goldszmidt 2000): before each backup of the
 * optimal values, it replaces them with those of the greedy policy. The bounds rest on that backup.
 */
export class PolicyIteration implements Solver {
  private readonly improvement: ValueIteration;
  private first?: FixedPolicy;
  private isApplicable?: boolean;
  private patience = FIRST_PATIENCE;
  private pause = 0;

  constructor(private readonly context: SolverContext) {
    const { policy, warmStart } = context.options;
    this.improvement = new ValueIteration(context, { from: warmStart?.value });
    this.first = policy && fixedPolicyOf(context.model, policy);
  }

  get status(): SolverStatus {
    return this.improvement.status;
  }

  step(): void {
    const { context, improvement } = this;
    this.isApplicable ??= improvement.objective.allowsPolicyIteration(
      new BellmanOperator(context.engine().strategy, context.problem),
    );
    if (this.isApplicable && this.pause-- <= 0) {
      const policy = this.first ?? this.greedy();
      this.first = undefined;
      if (policy) this.evaluate(policy);
    }
    improvement.step();
  }

  findings(): Findings {
    const findings = this.improvement.findings();
    if (this.isApplicable !== false) return findings;
    return { ...findings, engineReason: findings.engineReason + NOT_APPLICABLE };
  }

  private evaluate(fixedPolicy: FixedPolicy): void {
    const { context, improvement } = this;
    const from = improvement.values();
    const evaluation = new ValueIteration(context, { fixedPolicy, from, isUnwatched: true });
    const most = context.workload.isContraction ? Infinity : this.patience;
    while (!evaluation.status.isFinal && evaluation.status.iterations < most) evaluation.step();
    if (evaluation.status.isFinal) return improvement.continueFrom(evaluation.values()!);
    // Plain backups get their turn too, and they show values that never settle.
    this.pause = (4 * this.patience) / FIRST_PATIENCE;
    this.patience *= 2;
  }

  /** None when what is left to gain is no more than the doubt about ties. */
  private greedy(): FixedPolicy | undefined {
    const { improvement, context } = this;
    if (!improvement.latest) return undefined;
    const { backup, verdict } = improvement.latest;
    const doubt = 4 * (verdict.tieTolerance + backup.rounding + backup.merging);
    if (verdict.converged || magnitudeOf(backup.change) <= doubt) return undefined;
    const [{ choice: codes }] = improvement.finishStages();
    const distributions = firstOf(context.actionSets.published);
    return stationaryPolicy('The policy', { codes, distributions, amongAllowed: false });
  }
}
