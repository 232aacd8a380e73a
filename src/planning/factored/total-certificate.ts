import { EQUALLY_SOON } from '../flat/soonest-end.js';
import type { FactoredMdp } from './factored-mdp.js';
import { closedPart, type Region, surelyReaching } from './fixed-points.js';
import type { TotalStructure } from './total-structure.js';

/** Values that have nearly settled. */
export interface Guess<V> {
  readonly value: V;
  /** The most that the last backup changed one. */
  readonly residual: number;
  /** δ: a bound on the floating-point error of an action's value. */
  readonly rounding: number;
  /** The farthest that merging has moved a value since. */
  readonly merging: number;
}

export interface TotalProof<V> {
  readonly listed: readonly V[];
  /** The states from which the listed choices may never end. */
  readonly endless: V;
  readonly errorBound: number;
  readonly lossBound: number;
}

/** Proves bounds on a guess at the total reward, in an engine's own representation. */
export class TotalCertificate<V> {
  constructor(
    private readonly mdp: FactoredMdp<V>,
    private readonly structure: TotalStructure<V>,
    private readonly guess: Guess<V>,
    private readonly epsilon: number,
  ) {}

  /** Undefined if the policy cannot be shown to lose at most epsilon. */
  prove(mostRounds: number): TotalProof<V> | undefined {
    const { residual, rounding } = this.guess;
    const above = this.boundAbove(mostRounds);
    if (above === undefined) return undefined;
    // Equal actions may seem as far apart as the values are wrong; but near ties can add up.
    const least = 2 * residual + 4 * rounding;
    for (const tolerance of [least + 2 * above, least]) {
      const policy = this.policyWithin(tolerance, 4 * mostRounds);
      if (!policy || above + policy.below > this.epsilon) continue;
      return {
        ...policy,
        errorBound: Math.max(above, policy.below),
        lossBound: above + policy.below,
      };
    }
    return undefined;
  }

  /**
   * Optimistic value iteration (Hartmanns and Kaminski, CAV 2020): raises the guess until no backup
   * can raise it further, which makes it a bound on what any policy earns. Rounding would spoil that
   * check on a free cycle, where it holds with equality. So a choice that pays nothing may also pass
   * by having no successor with a higher value, which takes no arithmetic. All others pass strictly,
   * so a run that never ends either loses without end or stays where the bound is at least 0.
   */
  private boundAbove(mostRounds: number): number | undefined {
    const { mdp, structure, epsilon } = this;
    const { strategy } = mdp;
    const { value, residual, rounding, merging } = this.guess;
    const margin = 2 * residual + 8 * rounding;
    const hasUnpaid = !mdp.isEmpty(mdp.or(...structure.unpaid));
    let upper = strategy.combine(value, this.stepsByCosts(), (v, steps) => v + 2 * margin * steps);
    for (let round = 0; round < mostRounds; round++) {
      upper = strategy.merge(upper, rounding).value;
      if (!structure.mustEnd)
        upper = strategy.combine(upper, structure.free, (u, isFree) =>
          isFree ? Math.max(u, 0) : u,
        );
      const gap = strategy.distance(upper, value);
      if (gap.max > epsilon / 2) return undefined;
      const actionValues = mdp.actionValues(upper);
      const caps =
        hasUnpaid &&
        mdp
          .greatest(upper)
          .map((most, action) => mdp.where(structure.unpaid[action], most, Infinity));
      const raisedBy = (lift: number): V => {
        const lifted = actionValues.map((q, action) =>
          caps
            ? strategy.combine(q, caps[action], (own, cap) => Math.min(own + lift, cap))
            : mdp.map(q, (own) => own + lift),
        );
        return strategy.combine(upper, mdp.best(lifted, structure.finite.choices), Math.max);
      };
      // No backup checks a terminal state's value, which rounding and each merge may have lowered.
      if (mdp.areEqual(raisedBy(2 * rounding), upper))
        return gap.max + Math.max(0, -gap.min) + merging + 2 * rounding;
      upper = raisedBy(margin);
    }
    return undefined;
  }

  /**
   * The tied choices that end soonest, or come to rest where they cannot surely end, and the most that
   * they earn below the guess: the worst shortfall of one step, times the steps.
   */
  private policyWithin(
    tolerance: number,
    mostRounds: number,
  ): (Pick<TotalProof<V>, 'listed' | 'endless'> & { below: number }) | undefined {
    const { mdp } = this;
    const { finite, unpaid, mustEnd, free } = this.structure;
    const { value, rounding, merging } = this.guess;
    const shortfalls = mdp
      .actionValues(value)
      .map((q) => mdp.strategy.combine(value, q, (v, own) => v - own));
    const tied = mdp.select(finite.choices, shortfalls, (shortfall) => shortfall <= tolerance);
    const ending = surelyReaching(mdp, mdp.ends, tied);
    const endless = mdp.and(finite.states, mdp.not(ending.states));
    let rest: Region<V> | undefined;
    if (!mdp.isEmpty(endless)) {
      if (mustEnd) return undefined;
      rest = closedPart(
        mdp,
        mdp.and(
          mdp.and(endless, free),
          mdp.map(value, (v) => Number(v <= tolerance)),
        ),
        unpaid,
      );
      if (
        !mdp.areEqual(
          surelyReaching(mdp, mdp.or(mdp.ends, rest.states), tied).states,
          finite.states,
        )
      )
        return undefined;
    }
    const roaming = rest && mdp.and(endless, mdp.not(rest.states));
    const moving = ending.choices.map((set, action) =>
      roaming ? mdp.or(set, mdp.and(tied[action], roaming)) : set,
    );
    const soonest = this.soonest(moving, mostRounds);
    if (!soonest) return undefined;
    const { choices, mostSteps } = soonest;
    const worst = Math.max(0, mdp.max(mdp.best(shortfalls, choices))) + 2 * rounding;
    return {
      listed: rest ? choices.map((set, action) => mdp.or(set, rest.choices[action])) : choices,
      endless,
      below: worst * mostSteps + (rest ? tolerance : 0) + merging + 2 * rounding,
    };
  }

  /**
   * Value iteration on the number of steps, n. It stops when each listed choice lowers n by at least
   * ½ in expectation, so that any combination of them takes at most 2n steps.
   */
  private soonest(
    among: readonly V[],
    mostRounds: number,
  ): { choices: V[]; mostSteps: number } | undefined {
    const { mdp } = this;
    const { strategy } = mdp;
    const hasTies = mdp.max(among.reduce((f, g) => strategy.combine(f, g, (a, b) => a + b))) > 1;
    let steps = this.stepsByCosts();
    for (let round = 1; ; round++) {
      const later = mdp.expectations(steps);
      const fewest = mdp.best(
        later.map((f) => mdp.map(f, (n) => -n)),
        among,
      );
      const next = mdp.map(fewest, (n) => (n > -Infinity ? 1 - n : 0));
      const most = Math.max(1, mdp.max(steps));
      const tolerance = Math.min(EQUALLY_SOON * most, 1 / 8);
      const { min, max } = strategy.distance(next, steps);
      // Only telling ties apart needs the very number.
      const isLast = round >= mostRounds;
      if (hasTies && !isLast ? Math.max(-min, max) <= tolerance / 64 : max <= 1 / 4) {
        const delays = later.map((f) => strategy.combine(f, fewest, (n, least) => n + least));
        return {
          choices: mdp.select(among, delays, (delay) => delay <= tolerance),
          mostSteps: 2 * most,
        };
      }
      if (isLast) return undefined;
      steps = strategy.merge(next, tolerance / 4096).value;
    }
  }

  /** Where no step gains, the values tell about how many paid ones are to come. Otherwise 0. */
  private stepsByCosts(): V {
    const { mdp } = this;
    const { value } = this.guess;
    const { leastCost } = this.structure;
    if (!(leastCost > 0 && leastCost < Infinity)) return mdp.strategy.zero();
    const top = mdp.max(value);
    return mdp.map(value, (v) => (top - v) / leastCost);
  }
}
