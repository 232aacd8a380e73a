// The inner loops of a sequence of operators. `SequenceKernels` in engines/sequence/kernels.ts says
// what each one does, and `SequenceArrays` what the arrays hold.

/** The addresses of the arrays, in the order of `ARRAY_NAMES`, and two settings. */
@unmanaged
class Header {
  table: usize;
  starts: usize;
  targets: usize;
  chances: usize;
  payoffs: usize;
  menus: usize;
  stateOffsets: usize;
  stateRewards: usize;
  menuStarts: usize;
  offsets: usize;
  rewards: usize;
  chosen: usize;
  best: usize;
  numbers: usize;
  columns: usize;
  isPaid: i32;

  /** Some entries times a column of the table, in two sums so that one addition need not wait for the last. */
  @inline
  dot(from: usize, to: usize, column: usize): f64 {
    const targets = this.targets;
    const chances = this.chances;
    const width = this.columns << 3;
    let even: f64 = 0;
    let odd: f64 = 0;
    let entry = from;
    for (; entry + 1 < to; entry += 2) {
      even += doubleAt(chances, entry) * load<f64>(column + intAt(targets, entry) * width);
      odd += doubleAt(chances, entry + 1) * load<f64>(column + intAt(targets, entry + 1) * width);
    }
    if (entry < to)
      even += doubleAt(chances, entry) * load<f64>(column + intAt(targets, entry) * width);
    return even + odd;
  }

  /** The cell that a state's chosen choice leads to, or the greatest number if it has none. */
  @inline
  cellOf(state: usize): usize {
    const choice = load<i32>(this.chosen + (state << 2));
    return choice < 0
      ? usize.MAX_VALUE
      : intAt(this.stateOffsets, state) + intAt(this.offsets, choice);
  }

  @inline
  setFollowed(state: usize, row: usize, later: f64): void {
    const paid = doubleAt(this.rewards, intAt(this.chosen, state)) + doubleAt(this.payoffs, row);
    store<f64>(this.best + (state << 3), doubleAt(this.stateRewards, state) + (paid + later));
  }
}

function intAt(array: usize, index: usize): usize {
  return load<u32>(array + (index << 2));
}

function doubleAt(array: usize, index: usize): f64 {
  return load<f64>(array + (index << 3));
}

export function sumRows(header: Header, first: usize, end: usize): void {
  const table = header.table;
  const targets = header.targets;
  const chances = header.chances;
  const width = header.columns << 3;
  for (let row = first; row < end; row++) {
    const from = intAt(header.starts, row);
    const to = intAt(header.starts, row + 1);
    const payoff = header.isPaid ? doubleAt(header.payoffs, row) : 0;
    const out = row * width;
    let at = table;
    // Sixteen sums stay in registers while the row is read.
    for (; at + 128 <= table + width; at += 128) {
      let a = f64x2.splat(payoff);
      let b = a;
      let c = a;
      let d = a;
      let e = a;
      let f = a;
      let g = a;
      let h = a;
      for (let entry = from; entry < to; entry++) {
        const chance = v128.load64_splat(chances + (entry << 3));
        const source = at + intAt(targets, entry) * width;
        a = f64x2.add(a, f64x2.mul(chance, v128.load(source, 0)));
        b = f64x2.add(b, f64x2.mul(chance, v128.load(source, 16)));
        c = f64x2.add(c, f64x2.mul(chance, v128.load(source, 32)));
        d = f64x2.add(d, f64x2.mul(chance, v128.load(source, 48)));
        e = f64x2.add(e, f64x2.mul(chance, v128.load(source, 64)));
        f = f64x2.add(f, f64x2.mul(chance, v128.load(source, 80)));
        g = f64x2.add(g, f64x2.mul(chance, v128.load(source, 96)));
        h = f64x2.add(h, f64x2.mul(chance, v128.load(source, 112)));
      }
      v128.store(at + out, a, 0);
      v128.store(at + out, b, 16);
      v128.store(at + out, c, 32);
      v128.store(at + out, d, 48);
      v128.store(at + out, e, 64);
      v128.store(at + out, f, 80);
      v128.store(at + out, g, 96);
      v128.store(at + out, h, 112);
    }
    for (; at + 32 <= table + width; at += 32) {
      let a = f64x2.splat(payoff);
      let b = a;
      for (let entry = from; entry < to; entry++) {
        const chance = v128.load64_splat(chances + (entry << 3));
        const source = at + intAt(targets, entry) * width;
        a = f64x2.add(a, f64x2.mul(chance, v128.load(source, 0)));
        b = f64x2.add(b, f64x2.mul(chance, v128.load(source, 16)));
      }
      v128.store(at + out, a, 0);
      v128.store(at + out, b, 16);
    }
    for (; at < table + width; at += 8) store<f64>(at + out, payoff + header.dot(from, to, at));
  }
}

export function chooseBest(header: Header, first: usize, end: usize): void {
  const offsets = header.offsets;
  const rewards = header.rewards;
  for (let state = first; state < end; state++) {
    const menu = intAt(header.menus, state);
    const to = intAt(header.menuStarts, menu + 1);
    const cells = header.table + (intAt(header.stateOffsets, state) << 3);
    let best = -Infinity;
    let chosen = -1;
    for (let choice = intAt(header.menuStarts, menu); choice < to; choice++) {
      const value = doubleAt(rewards, choice) + doubleAt(cells, intAt(offsets, choice));
      chosen = select<i32>(<i32>choice, chosen, value > best);
      best = f64x2.extract_lane(f64x2.pmax(f64x2.splat(best), f64x2.splat(value)), 0);
    }
    store<i32>(header.chosen + (state << 2), chosen);
    const isDecided = to > intAt(header.menuStarts, menu);
    store<f64>(
      header.best + (state << 3),
      doubleAt(header.stateRewards, state) + (isDecided ? best : 0),
    );
  }
}

export function followChosen(header: Header, first: usize, end: usize): void {
  const columns = header.columns;
  const targets = header.targets;
  const chances = header.chances;
  const width = columns << 3;
  for (let state = first; state < end; state++) {
    const choice = load<i32>(header.chosen + (state << 2));
    if (choice < 0) {
      store<f64>(header.best + (state << 3), doubleAt(header.stateRewards, state));
      continue;
    }
    const cell = header.cellOf(state);
    const row = cell / columns;
    const rowCell = row * columns;
    const from = intAt(header.starts, row);
    const to = intAt(header.starts, row + 1);
    const a = header.table + ((cell - rowCell) << 3);
    // Neighbours mostly differ in their column alone. Up to four then share the reading of a row.
    const b = state + 1 < end ? header.cellOf(state + 1) - rowCell : columns;
    if (b >= columns) {
      header.setFollowed(state, row, header.dot(from, to, a));
      continue;
    }
    const c = state + 2 < end ? header.cellOf(state + 2) - rowCell : columns;
    const d = c < columns && state + 3 < end ? header.cellOf(state + 3) - rowCell : columns;
    const second = header.table + (b << 3);
    const third = c < columns ? header.table + (c << 3) : a;
    const fourth = d < columns ? header.table + (d << 3) : a;
    let low = f64x2.splat(0);
    let high = low;
    let otherLow = low;
    let otherHigh = low;
    for (let entry = from; entry < to; entry++) {
      const chance = v128.load64_splat(chances + (entry << 3));
      const source = intAt(targets, entry) * width;
      const newLow = f64x2.add(low, f64x2.mul(chance, pairAt(source + a, source + second)));
      const newHigh = f64x2.add(high, f64x2.mul(chance, pairAt(source + third, source + fourth)));
      // The sums of the even and of the odd entries take turns, as in `dot`.
      low = otherLow;
      high = otherHigh;
      otherLow = newLow;
      otherHigh = newHigh;
    }
    low = f64x2.add(low, otherLow);
    high = f64x2.add(high, otherHigh);
    header.setFollowed(state, row, f64x2.extract_lane(low, 0));
    header.setFollowed(++state, row, f64x2.extract_lane(low, 1));
    if (c < columns) header.setFollowed(++state, row, f64x2.extract_lane(high, 0));
    if (d < columns) header.setFollowed(++state, row, f64x2.extract_lane(high, 1));
  }
}

function pairAt(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

export function readChosen(header: Header, first: usize, end: usize): void {
  for (let state = first; state < end; state++) {
    const choice = load<i32>(header.chosen + (state << 2));
    let value = doubleAt(header.stateRewards, state);
    if (choice >= 0) {
      const cell = intAt(header.stateOffsets, state) + intAt(header.offsets, choice);
      value += doubleAt(header.rewards, choice) + doubleAt(header.table, cell);
    }
    store<f64>(header.best + (state << 3), value);
  }
}

export function countTies(header: Header, first: usize, end: usize): void {
  const offsets = header.offsets;
  const rewards = header.rewards;
  for (let state = first; state < end; state++) {
    const chosen = load<i32>(header.chosen + (state << 2));
    if (chosen < 0) continue;
    const menu = intAt(header.menus, state);
    const to = intAt(header.menuStarts, menu + 1);
    const cells = header.table + (intAt(header.stateOffsets, state) << 3);
    const bar =
      doubleAt(rewards, chosen) +
      doubleAt(cells, intAt(offsets, chosen)) -
      doubleAt(header.numbers, 0);
    let ties = 0;
    for (let choice = intAt(header.menuStarts, menu); choice < to; choice++) {
      ties += <i32>(doubleAt(rewards, choice) + doubleAt(cells, intAt(offsets, choice)) >= bar);
    }
    store<f64>(header.best + (state << 3), ties);
  }
}

export function loadBest(header: Header, first: usize, end: usize): void {
  const factor = f64x2.splat(doubleAt(header.numbers, 0));
  let least = f64x2.splat(Infinity);
  let most = f64x2.splat(-Infinity);
  const table = header.table;
  const best = header.best;
  for (let at = first << 3; at < end << 3; at += 16) {
    // The last of an odd number stands in both lanes.
    const isPair = at + 8 < end << 3;
    const value = f64x2.mul(factor, isPair ? v128.load(best + at) : v128.load64_splat(best + at));
    const change = f64x2.sub(value, isPair ? v128.load(table + at) : v128.load64_splat(table + at));
    least = f64x2.pmin(least, change);
    most = f64x2.pmax(most, change);
    if (isPair) v128.store(table + at, value);
    else v128.store64_lane(table + at, value, 0);
  }
  store<f64>(header.numbers, min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1)));
  store<f64>(header.numbers + 8, max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1)));
}
