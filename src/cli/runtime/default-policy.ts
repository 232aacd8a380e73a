// For the commands that follow a policy, and plan one if they are given none.
import type { Model } from '../../model/model.js';
import type { PlanOptions } from '../../planning/options.js';
import { plan } from '../../planning/plan.js';
import type { Policy } from '../../policy/policy.js';
import type { StopReason } from '../../support/stop.js';
import { stopAdvice } from '../output/plan-summary.js';
import { tell, warn } from './standard-streams.js';
import { supervised } from './supervised.js';

/** The best policy within the limits. There is none after Ctrl-C, or if no state was planned. */
export async function policyWithin(
  model: Model,
  options: PlanOptions,
): Promise<{ policy?: Policy; stoppedBy?: StopReason }> {
  const planning = await supervised(options, (all) => plan(model, all));
  const { policy, converged, stoppedBy, plannedStates } = planning;
  warn(planning.warnings ?? []);
  if (!converged) {
    tell(stopAdvice(planning).slice(0, 1));
    process.exitCode = 2;
  }
  const isUsable = stoppedBy !== 'interrupted' && plannedStates > 0;
  return { policy: isUsable ? policy : undefined, stoppedBy };
}
