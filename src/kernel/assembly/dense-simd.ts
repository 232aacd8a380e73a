// The inner loops of the dense table. `Kernels` in engines/dense/kernels.ts says what each one does.
// Positions count doubles from the start of the memory.

const DOUBLE: usize = 8;
const PAIR: usize = 16;

export function sumOutBinary(
  out: usize,
  input: usize,
  weights: usize,
  rows: usize,
  copies: usize,
  width: usize,
): void {
  const half = rows * width * DOUBLE;
  const one = f64x2.splat(1);
  let to = out * DOUBLE;
  let from = input * DOUBLE;
  const firstWeight = weights * DOUBLE;

  if (width * copies === 1) {
    const p = f64.load(firstWeight);
    const high = f64x2.splat(p);
    const low = f64x2.splat(1 - p);
    const end = from + half;
    for (; from + PAIR <= end; from += PAIR, to += PAIR) {
      const first = f64x2.mul(low, v128.load(from));
      v128.store(to, f64x2.add(first, f64x2.mul(high, v128.load(from + half))));
    }
    if (from < end) f64.store(to, (1 - p) * f64.load(from) + p * f64.load(from + half));
    return;
  }

  const span = width * DOUBLE;
  if (width % 2 === 0 && width < rows) {
    // Rows are short: keep one pair of weights in registers and go down all the rows.
    const stride = copies * span;
    for (let column: usize = 0; column < stride; column += PAIR) {
      const high = v128.load(firstWeight + column);
      const low = f64x2.sub(one, high);
      let target = to + column;
      const start = from + (column % span);
      for (let at = start; at < start + half; at += span, target += stride) {
        const first = f64x2.mul(low, v128.load(at));
        v128.store(target, f64x2.add(first, f64x2.mul(high, v128.load(at + half))));
      }
    }
    return;
  }

  for (const last = from + half; from < last; from += span) {
    let weight = firstWeight;
    const end = from + span;
    for (let copy: usize = 0; copy < copies; copy++) {
      let at = from;
      for (; at + PAIR <= end; at += PAIR, weight += PAIR, to += PAIR) {
        const high = v128.load(weight);
        const first = f64x2.mul(f64x2.sub(one, high), v128.load(at));
        v128.store(to, f64x2.add(first, f64x2.mul(high, v128.load(at + half))));
      }
      if (at === end) continue;
      const p = f64.load(weight);
      f64.store(to, (1 - p) * f64.load(at) + p * f64.load(at + half));
      weight += DOUBLE;
      to += DOUBLE;
    }
  }
}

export function sumOut(
  out: usize,
  input: usize,
  weights: usize,
  rows: usize,
  copies: usize,
  width: usize,
  arity: usize,
): void {
  const inputStride = rows * width * DOUBLE;
  const weightStride = copies * width * DOUBLE;
  // With one weight for each value, the rows lie end to end and make one long row.
  const isUniform = width * copies === 1;
  const span = isUniform ? inputStride : width * DOUBLE;
  let to = out * DOUBLE;
  for (let row = input * DOUBLE; row < input * DOUBLE + inputStride; row += span) {
    for (let copy: usize = 0; copy < copies; copy++) {
      const firstWeight = (weights + copy * width) * DOUBLE;
      let column: usize = 0;
      for (; column + PAIR <= span; column += PAIR, to += PAIR) {
        let sum = f64x2.splat(0);
        for (let value: usize = 0; value < arity; value++) {
          const weight = firstWeight + value * weightStride;
          const p = isUniform ? v128.load64_splat(weight) : v128.load(weight + column);
          sum = f64x2.add(sum, f64x2.mul(p, v128.load(row + value * inputStride + column)));
        }
        v128.store(to, sum);
      }
      if (column === span) continue;
      let sum: f64 = 0;
      for (let value: usize = 0; value < arity; value++) {
        const p = f64.load(firstWeight + value * weightStride + (isUniform ? 0 : column));
        sum += p * f64.load(row + value * inputStride + column);
      }
      f64.store(to, sum);
      to += DOUBLE;
    }
  }
}

export function addProduct(out: usize, base: usize, f: usize, g: usize, length: usize): void {
  for (let at: usize = 0; at < length * DOUBLE; at += PAIR) {
    const product = f64x2.mul(v128.load(f * DOUBLE + at), v128.load(g * DOUBLE + at));
    v128.store(out * DOUBLE + at, f64x2.add(v128.load(base * DOUBLE + at), product));
  }
}

export function raise(best: usize, values: usize, offset: f64, length: usize): void {
  const offsets = f64x2.splat(offset);
  for (let at: usize = 0; at < length * DOUBLE; at += PAIR) {
    const value = f64x2.add(v128.load(values * DOUBLE + at), offsets);
    v128.store(best * DOUBLE + at, f64x2.pmax(v128.load(best * DOUBLE + at), value));
  }
}

export function mark(
  marks: usize,
  values: usize,
  offset: f64,
  best: usize,
  tolerance: f64,
  bit: f64,
  length: usize,
): void {
  const offsets = f64x2.splat(offset);
  const tolerances = f64x2.splat(tolerance);
  const bits = f64x2.splat(bit);
  for (let at: usize = 0; at < length * DOUBLE; at += PAIR) {
    const value = f64x2.add(v128.load(values * DOUBLE + at), offsets);
    const isNear = f64x2.ge(value, f64x2.sub(v128.load(best * DOUBLE + at), tolerances));
    const marked = f64x2.add(v128.load(marks * DOUBLE + at), v128.and(isNear, bits));
    v128.store(marks * DOUBLE + at, marked);
  }
}

export function gather(out: usize, input: usize, sources: usize, factor: f64, length: usize): void {
  for (let i: usize = 0; i < length; i++) {
    const source = <usize>i32.load(sources * DOUBLE + 4 * i);
    f64.store((out + i) * DOUBLE, factor * f64.load((input + source) * DOUBLE));
  }
}

export function extremes(out: usize, f: usize, g: usize, weight: f64, length: usize): void {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i: usize = 0; i < length; i++) {
    const value = f64.load((f + i) * DOUBLE) - weight * f64.load((g + i) * DOUBLE);
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  f64.store(out * DOUBLE, least);
  f64.store((out + 1) * DOUBLE, greatest);
}
