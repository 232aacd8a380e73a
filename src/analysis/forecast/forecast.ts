import type { Model } from '../../model/model.js';
import type { State } from '../../model/variable.js';
import type { PlanOptions } from '../../planning/options.js';
import { plan } from '../../planning/plan.js';
import { type Behaviour, fixedPolicyOf } from '../../policy/fixed/behaviour.js';
import { checkPolicyFits } from '../../policy/fixed/policy-fit.js';
import { Policy } from '../../policy/policy.js';
import { canList } from '../../problem/action-space.js';
import { Budget, LimitReached, Overrun } from '../../support/budget.js';
import type { StopReason } from '../../support/stop.js';
import { exactSteps, type Representation, REPRESENTATIONS } from './exact.js';
import { type Question, questionOf } from './question.js';
import { Sampler } from './sampler.js';
import type { Forecast, ForecastOptions, ForecastStep } from './types.js';

export type { Forecast, ForecastIntervals, ForecastOptions, ForecastStep } from './types.js';

type OnProgress = (fractionDone: number, unit: 'step' | 'sample', count: number) => void;

/** What will happen under a policy: each variable's distribution and the reward, step by step. */
export function forecast<S extends State, A extends string>(
  model: Model<S, A>,
  options: ForecastOptions<NoInfer<S>>,
): Forecast {
  const question = questionOf(model, options);
  const { policy, signal } = options;
  if (policy !== undefined) return answer(question, policy, { signal });
  const { objective, discount, horizon } = question;
  const planning = plan(question.model, { objective, discount, horizon, signal });
  if (planning.stoppedBy === 'interrupted' || planning.plannedStates === 0) {
    return {
      exact: true,
      objective,
      discount,
      horizon,
      steps: [],
      stoppedBy: planning.stoppedBy,
      warnings: [],
    };
  }
  const result = answer(question, planning.policy, { signal });
  return { ...result, warnings: [...(planning.warnings ?? []), ...result.warnings] };
}

/** The work of `forecast` once there is a policy, within the signal and limits of a plan. */
export function answer(
  question: Question,
  behaviour: Behaviour,
  limits: PlanOptions,
  onProgress: OnProgress = () => undefined,
): Forecast {
  const { model, method, objective, discount, horizon, samples, seed } = question;
  // Exact forecasts list the combinations of choices and all decisions, and sampling does not.
  const isAnytime = behaviour instanceof Policy && behaviour.kind === 'anytime';
  const isExactTried =
    method === 'exact' || (method === 'auto' && !isAnytime && canList(model.parts));
  const fixedPolicy = isExactTried ? fixedPolicyOf(model, behaviour, horizon) : undefined;
  const common = { objective, discount, horizon, warnings: warningsOf(behaviour, question) };
  const budget = new Budget(limits);

  const exactly = (representation: Representation): Forecast | undefined => {
    const steps: ForecastStep[] = [];
    try {
      for (const step of exactSteps(question, fixedPolicy!, representation, budget)) {
        steps.push(step);
        onProgress(step.step / question.steps, 'step', steps.length);
      }
      return { exact: true, ...common, steps };
    } catch (error) {
      if (error instanceof Overrun) return undefined;
      const stoppedBy = reasonFor(error);
      const isLastResort = method === 'exact' && representation === 'graph';
      if (stoppedBy === 'memory-limit' && !isLastResort) return undefined;
      return { exact: true, ...common, steps, stoppedBy };
    }
  };

  const bySampling = (): Forecast => {
    // Sampling takes no memory of its own, but that of the graphs may not be free yet.
    const timeLimit = (limits.timeLimit ?? Infinity) - budget.seconds;
    const clock = new Budget({ signal: limits.signal, timeLimit });
    const sampler = new Sampler(question, behaviour);
    let stoppedBy: StopReason | undefined;
    try {
      clock.timed(() => {
        while (sampler.count < samples) {
          clock.poll();
          sampler.drawPath();
          onProgress(sampler.count / samples, 'sample', sampler.count);
        }
      });
    } catch (error) {
      stoppedBy = reasonFor(error);
    }
    const drawn = { exact: false, samples: sampler.count, seed, ...common, steps: sampler.steps() };
    return stoppedBy ? { ...drawn, stoppedBy } : drawn;
  };

  for (const representation of isExactTried ? REPRESENTATIONS : []) {
    const result = budget.timed(() => exactly(representation));
    if (result) return result;
  }
  return bySampling();
}

/** Throws any other error again. */
function reasonFor(error: unknown): StopReason {
  if (error instanceof LimitReached) return error.reason;
  throw error;
}

function warningsOf(behaviour: Behaviour, { model, horizon }: Question): string[] {
  if (!(behaviour instanceof Policy)) return [];
  const warnings = checkPolicyFits(behaviour, model, horizon);
  if (behaviour.kind === 'anytime') return [...warnings, 'The policy is not proven optimal.'];
  return behaviour.converged ? warnings : [...warnings, 'The policy has not converged.'];
}
