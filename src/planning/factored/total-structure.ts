import type { Range } from '../../model/interval.js';
import type { FactoredMdp } from './factored-mdp.js';
import { closedPart, type Region, surelyReaching } from './fixed-points.js';

/** What graph analysis tells of the total reward at discount 1. */
export interface TotalStructure<V> {
  /** Whether only policies that surely end count. */
  readonly mustEnd: boolean;
  /** The states that are worth more than minus infinity, and the choices that keep them so. */
  readonly finite: Region<V>;
  /** Those choices that pay nothing. */
  readonly unpaid: readonly V[];
  /** The states that can go on for ever with those. */
  readonly free: V;
  /** Of the rewards of the finite region's choices. */
  readonly steps: Range;
  /** The least that one of them costs, unless it is unpaid. Negative if one gains. */
  readonly leastCost: number;
  /** Whether a cycle outside the finite region has a gain in it, and so may not lose after all. */
  readonly isDoubtful: boolean;
}

/** @param excluded States that are to count as worth minus infinity. */
export function totalStructureOf<V>(
  mdp: FactoredMdp<V>,
  mustEnd: boolean,
  excluded?: V,
): TotalStructure<V> {
  const allowed = excluded
    ? mdp.allowed.map((set) => mdp.and(set, mdp.not(excluded)))
    : mdp.allowed;
  const isUnpaid = (reward: number): boolean => reward === 0;
  const free = closedPart(
    mdp,
    mdp.not(mdp.ends),
    mdp.select(allowed, mdp.rewards, isUnpaid),
  ).states;
  const finite = surelyReaching(mdp, mustEnd ? mdp.ends : mdp.or(mdp.ends, free), allowed);
  const lost = closedPart(mdp, mdp.not(finite.states), allowed);
  const costs = mdp.rewards.map((f) => mdp.map(f, (reward) => -reward));
  return {
    mustEnd,
    finite,
    unpaid: mdp.select(finite.choices, mdp.rewards, isUnpaid),
    free: mdp.and(free, finite.states),
    steps: {
      min: -mdp.max(mdp.best(costs, finite.choices)),
      max: mdp.max(mdp.best(mdp.rewards, finite.choices)),
    },
    leastCost: -mdp.max(
      mdp.best(
        mdp.rewards,
        mdp.select(finite.choices, mdp.rewards, (reward) => reward !== 0),
      ),
    ),
    isDoubtful: !mustEnd && mdp.max(mdp.best(mdp.rewards, lost.choices)) > 0,
  };
}
