// The backups of a sample of states. `SampleBackups` in planning/anytime/ explains the arrays.

@unmanaged
class Samples {
  stateStarts: usize;
  rowStarts: usize;
  rewards: usize;
  features: usize;
  values: usize;
  weights: usize;
  targets: usize;

  /** Four entries at a time, in two pairs of sums. */
  @inline
  worthOf(row: usize): f64 {
    const features = this.features;
    const values = this.values;
    const weights = this.weights;
    const end = <usize>load<u32>(this.rowStarts + (row << 2), 4);
    let entry = <usize>load<u32>(this.rowStarts + (row << 2));
    let low = f64x2.splat(0);
    let high = low;
    for (; entry + 4 <= end; entry += 4) {
      const at = features + (entry << 1);
      const first = v128.load64_zero(weights + ((<usize>load<u16>(at, 0)) << 3));
      const second = v128.load64_lane(weights + ((<usize>load<u16>(at, 2)) << 3), first, 1);
      const third = v128.load64_zero(weights + ((<usize>load<u16>(at, 4)) << 3));
      const fourth = v128.load64_lane(weights + ((<usize>load<u16>(at, 6)) << 3), third, 1);
      low = f64x2.add(
        low,
        f64x2.mul(second, f64x2.promote_low_f32x4(v128.load64_zero(values + (entry << 2), 0))),
      );
      high = f64x2.add(
        high,
        f64x2.mul(fourth, f64x2.promote_low_f32x4(v128.load64_zero(values + (entry << 2), 8))),
      );
    }
    const both = f64x2.add(low, high);
    let sum =
      load<f64>(this.rewards + (row << 3)) +
      f64x2.extract_lane(both, 0) +
      f64x2.extract_lane(both, 1);
    for (; entry < end; entry++) {
      sum +=
        <f64>load<f32>(values + (entry << 2)) *
        load<f64>(weights + ((<usize>load<u16>(features + (entry << 1))) << 3));
    }
    return sum;
  }
}

export function backUpSamples(samples: Samples, first: usize, end: usize): void {
  for (let state = first; state < end; state++) {
    const from = <usize>load<u32>(samples.stateStarts + (state << 2));
    const to = <usize>load<u32>(samples.stateStarts + (state << 2), 4);
    let best = from + 1 < to ? -Infinity : 0;
    for (let row = from + 1; row < to; row++) best = max(best, samples.worthOf(row));
    store<f64>(samples.targets + (state << 3), samples.worthOf(from) + best);
  }
}
