import { Intervals } from '../../model/interval.js';
import { times } from '../../model/operators.js';
import type { Clause } from '../../model/parts.js';
import { finalRewardOf } from '../../model/stages.js';
import { type BoundSetup, durationOf, ROUNDING } from './setup.js';

/**
 * The most that any run from any state can earn, by the intervals of the rewards; perhaps infinity.
 *
 * Let a step pay at most r, and a terminal state at most e. A run that ends after k steps earns at most
 * r (1 + … + γ^(k−1)) + γ^k e. That is monotonic in k, so only the least and the greatest k matter.
 */
export function plainBound({ parts, discount, horizon }: BoundSetup): number {
  const intervals = new Intervals(parts.signature);
  const most = (clause: Clause | undefined, weight = 1): number => {
    if (!clause) return 0;
    const { min, max } = intervals.of(clause.formula);
    const greatest = times(weight, weight > 0 ? max : min);
    return greatest + ROUNDING * Math.abs(greatest);
  };
  const inState = parts.goals.reduce(
    (sum, { reward, weight }) => sum + most(reward, weight),
    most(parts.reward),
  );
  const inStep = parts.actions.reduce(
    (best, { reward, cost }) => Math.max(best, inState + most(reward) + most(cost, -1)),
    -Infinity,
  );
  const run = (steps: number, last: number): number => {
    const [paid, rest] = [
      times(inStep, durationOf(discount, steps)),
      times(discount ** steps, last),
    ];
    return paid + rest + ROUNDING * (Math.abs(paid) + Math.abs(rest));
  };
  const endless = inStep < 0 && discount === 1 ? -Infinity : times(inStep, 1 / (1 - discount));
  const runs = [horizon === undefined ? endless : run(horizon, most(finalRewardOf(parts)))];
  if (parts.terminal) runs.push(inState, run((horizon ?? 1) - 1, inState));
  const bound = Math.max(...runs);
  return Number.isFinite(bound) ? bound : Infinity;
}
