/** Rounds in which choices change and no value rises, before the changes are taken for noise. */
export const MOST_IDLE_ROUNDS = 8;
/** A rise in the last four digits does not count. */
const LEAST_RISE = 2 ** -40;

/**
 * The highest value that each of some states has had. Rounding can make policy iteration go round in
 * a circle, with some value rising in every round, but none then rises above all its earlier ones.
 */
export class Highest {
  private readonly values: Float64Array;

  constructor(private readonly states: Int32Array) {
    this.values = new Float64Array(states.length).fill(-Infinity);
  }

  /** @param byState The values now. */
  isRaisedBy(byState: Float64Array): boolean {
    const { states, values } = this;
    let isRaised = false;
    for (let at = 0; at < states.length; at++) {
      const value = byState[states[at]];
      isRaised ||= value - values[at] > LEAST_RISE * Math.abs(value);
      values[at] = Math.max(values[at], value);
    }
    return isRaised;
  }
}
