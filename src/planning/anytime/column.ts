/** The values of a feature on a sample of states. Most are only ever 0 or 1, and then take a bit each. */
export class Column {
  /** The states where it is not 0. */
  readonly members: Int32Array;

  /** @param values By state; absent if the bits say all. */
  constructor(
    readonly bits: Int32Array,
    readonly values?: Float32Array,
  ) {
    let count = 0;
    for (let word = 0; word < bits.length; word++) count += countBits(bits[word]);
    const members = (this.members = new Int32Array(count));
    for (let word = 0, at = 0; word < bits.length; word++) {
      for (let rest = bits[word]; rest !== 0; rest &= rest - 1)
        members[at++] = 32 * word + 31 - Math.clz32(rest & -rest);
    }
  }

  static of(count: number, valueAt: (state: number) => number, isCrisp: boolean): Column {
    const bits = new Int32Array(Math.ceil(count / 32));
    const values = isCrisp ? undefined : new Float32Array(count);
    for (let state = 0; state < count; state++) {
      const value = valueAt(state);
      if (value !== 0) bits[state >> 5] |= 1 << state;
      if (values) values[state] = value;
    }
    return new Column(bits, values);
  }

  times(other: Column): Column {
    const bits = this.bits.slice();
    for (let word = 0; word < bits.length; word++) bits[word] &= other.bits[word];
    const values =
      (this.values ?? other.values) && new Float32Array((this.values ?? other.values)!.length);
    const product = new Column(bits, values);
    if (values)
      for (const state of product.members)
        values[state] = (this.values?.[state] ?? 1) * (other.values?.[state] ?? 1);
    return product;
  }

  dot(other: Column): number {
    const { bits, values, members } = this;
    let sum = 0;
    if (!values && !other.values) {
      for (let word = 0; word < bits.length; word++)
        sum += countBits(bits[word] & other.bits[word]);
      return sum;
    }
    if (other.members.length < members.length) return other.dot(this);
    for (let at = 0; at < members.length; at++) {
      const state = members[at];
      sum +=
        (values ? values[state] : 1) *
        (other.values ? other.values[state] : (other.bits[state >> 5] >>> state) & 1);
    }
    return sum;
  }

  /** With a number for each state. */
  weigh(numbers: Float64Array): number {
    const { members, values } = this;
    let sum = 0;
    if (values)
      for (let at = 0; at < members.length; at++) sum += values[members[at]] * numbers[members[at]];
    else for (let at = 0; at < members.length; at++) sum += numbers[members[at]];
    return sum;
  }

  addTo(numbers: Float64Array, weight: number): void {
    const { members, values } = this;
    for (let at = 0; at < members.length; at++)
      numbers[members[at]] += values ? weight * values[members[at]] : weight;
  }
}

function countBits(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
