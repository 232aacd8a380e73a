import type { FactoredMdp } from './factored-mdp.js';

export interface GainProof<V> {
  readonly gains: V;
  readonly listed: readonly V[];
  readonly errorBound: number;
  readonly lossBound: number;
}

export interface GainGuess<V> {
  readonly value: V;
  /** δ: a bound on the floating-point error of an action's value, and of an expected gain. */
  readonly rounding: number;
  /** Changes this near each other are taken to belong to one gain. */
  readonly width: number;
}

/**
 * Bounds on gains that differ from state to state. Undefined if none are found in so many rounds.
 *
 * Along a run, the rewards differ from `Tv − v` by a sum that telescopes. So a function that lies above
 * `Tv − v`, and that no choice raises in expectation, lies above every policy's gain. Likewise from
 * below, with the greedy choices alone. With constant functions, these are Odoni's bounds.
 */
export function proveGains<V>(
  mdp: FactoredMdp<V>,
  { value, rounding, width }: GainGuess<V>,
  mostRounds: number,
): GainProof<V> | undefined {
  const { strategy, allowed } = mdp;
  const steps = mdp.actionValues(value).map((q) => strategy.combine(q, value, (own, v) => own - v));
  // The gain in a terminal state is 0.
  const change = mdp.map(mdp.best(steps, allowed), (most) => (most > -Infinity ? most : 0));
  const tolerance = width + 4 * rounding;
  const shortfalls = steps.map((step) => strategy.combine(change, step, (most, own) => most - own));
  const listed = mdp.select(allowed, shortfalls, (shortfall) => shortfall <= tolerance);
  const { value: gains, error } = strategy.merge(change, width);

  /**
   * How far a function must be raised, until none of some choices raises it in expectation. A choice
   * passes with room for rounding, or by having no successor with a higher value.
   */
  const excessOver = (f: V, among: readonly V[]): number | undefined => {
    for (let upper = f, round = 0; round < mostRounds; round++) {
      const [means, caps] = [mdp.expectations(upper), mdp.greatest(upper)];
      const raisedBy = (lift: number): V => {
        const later = means.map((mean, action) =>
          strategy.combine(mean, caps[action], (expected, cap) => Math.min(expected + lift, cap)),
        );
        return strategy.combine(upper, mdp.best(later, among), Math.max);
      };
      if (mdp.areEqual(raisedBy(rounding), upper)) return strategy.distance(upper, f).max;
      upper = raisedBy(2 * tolerance);
    }
    return undefined;
  };
  const above = excessOver(gains, allowed);
  if (above === undefined) return undefined;
  const below = excessOver(
    mdp.map(gains, (gain) => -gain),
    listed,
  );
  if (below === undefined) return undefined;
  const doubt = error + 4 * rounding;
  return {
    gains,
    listed,
    errorBound: Math.max(above, below + tolerance) + doubt,
    lossBound: above + below + tolerance + 2 * doubt,
  };
}
