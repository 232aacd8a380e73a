import { areAlike } from '../../policy/contents.js';
import type { Decisions } from '../../policy/policy-data.js';
import type { Policy } from '../../policy/policy.js';

/** Neighbouring numbers of steps left that have the same decisions. */
export interface Period {
  readonly decisions: Decisions;
  length: number;
}

/** From one step left up to the horizon, or just the one stage that is asked for. */
export function periodsOf(policy: Policy, stepsLeft?: number | 'all'): Period[] {
  if (stepsLeft !== 'all') return [{ decisions: policy.stage(stepsLeft), length: 1 }];
  const periods: Period[] = [];
  for (let steps = 1; steps <= (policy.horizon ?? 1); steps++) {
    const decisions = policy.stage(steps);
    const last = periods.at(-1);
    const isSame = last && areAlike(decisions, policy.stage(steps - 1));
    if (isSame) last.length++;
    else periods.push({ decisions, length: 1 });
  }
  return periods;
}
