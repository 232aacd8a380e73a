import { greatest } from './greatest.js';
import type { Policy } from './policy.js';

/** The least and the greatest gain of a planned state; undefined unless the objective is the average. */
export function gainRange(policy: Policy): [least: number, most: number] | undefined {
  const { gain } = policy.stage();
  if (!gain) return undefined;
  const extreme = (sign: number): number =>
    sign *
    greatest(policy.space.sizes, policy.data.planned, [gain, gain], (own) => sign * own).score;
  return [extreme(-1), extreme(1)];
}
