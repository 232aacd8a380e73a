import { rangeOf } from '../../model/interval.js';
import type { Meter } from '../../support/meter.js';
import type { Block } from './block.js';
import { ENTRY_WORK } from './components.js';
import { StateElimination } from './state-elimination.js';

// Linear equations on a block. Whether iterating or eliminating is quicker cannot be told beforehand,
// so the two take turns, each turn twice as long as the last.

/** 32 roundings: a change this small beside a value is noise. */
export const SETTLED = 2 ** -48;
/** A block of up to this many states is eliminated without a turn of iterating. */
const SMALL_BLOCK = 300;
const FIRST_SWEEPS = 32;
/** Sweeps in which a small change does not fall, before it is taken for noise. */
const MOST_IDLE_SWEEPS = 16;
/** How parallel two successive changes must be to count as one decaying mode. */
const PARALLEL = 1 - 1e-6;

/** The expected sum of what the states pay until the block is left. A guess may save work. */
export function sumUntilExit(
  block: Block,
  paid: Float64Array,
  guess: Float64Array,
  meter: Meter,
): Float64Array {
  const iteration = new GaussSeidel(block, paid, guess);
  return race(block, meter, () => iteration.sweep())?.solve(paid) ?? guess;
}

/**
 * Of a block that cannot be left: the long-run share of the time in each state.
 * @param alongside Another iteration, which must settle too, or the block is solved directly.
 */
export function stationaryShares(
  block: Block,
  meter: Meter,
  alongside: () => boolean = () => true,
): { shares: Float64Array; isDirect: boolean } {
  const { size, starts, targets, probabilities, leaving } = block;
  let shares: Float64Array = new Float64Array(size).fill(1 / size);
  let next: Float64Array = new Float64Array(size);
  // Half of each share stays, or a periodic chain would never settle.
  const halfStep = (): boolean => {
    for (let state = 0; state < size; state++)
      next[state] = shares[state] * (1 - leaving[state] / 2);
    for (let state = 0; state < size; state++) {
      for (let at = starts[state]; at < starts[state + 1]; at++) {
        next[targets[at]] += (shares[state] * probabilities[at]) / 2;
      }
    }
    let moved = 0;
    for (let state = 0; state < size; state++) moved += Math.abs(next[state] - shares[state]);
    [shares, next] = [next, shares];
    return moved <= SETTLED;
  };
  const elimination = race(block, meter, () => [halfStep(), alongside()].every(Boolean));
  if (elimination) shares = elimination.stationary();
  const total = shares.reduce((sum, share) => sum + share);
  return { shares: shares.map((share) => share / total), isDirect: elimination !== undefined };
}

/**
 * Of a block that cannot be left: relative value iteration in half steps, which improves in place a
 * guess at h with `gain + h = paid + P·h`. Each call makes one, and says whether h has settled.
 */
export function biasIteration(block: Block, paid: Float64Array, bias: Float64Array): () => boolean {
  const { size, starts, targets, probabilities } = block;
  const changes = new Float64Array(size);
  const settling = new Settling();
  return () => {
    for (let state = 0; state < size; state++) {
      let change = paid[state];
      for (let at = starts[state]; at < starts[state + 1]; at++) {
        change += probabilities[at] * (bias[targets[at]] - bias[state]);
      }
      changes[state] = change;
    }
    const { min, max } = rangeOf(changes);
    let magnitude = 0;
    for (let state = 0; state < size; state++) {
      bias[state] += (changes[state] - min) / 2;
      magnitude = Math.max(magnitude, Math.abs(bias[state]), Math.abs(paid[state]));
    }
    return settling.endsWith(max - min, magnitude);
  };
}

/** An iteration has settled when its change is noise, or is near that and has stopped falling. */
class Settling {
  private least = Infinity;
  private idle = 0;

  endsWith(change: number, magnitude: number): boolean {
    const isNear = change <= 2 ** 10 * SETTLED * magnitude;
    this.idle = isNear && change >= this.least ? this.idle + 1 : 0;
    this.least = Math.min(this.least, change);
    return change <= SETTLED * magnitude || this.idle >= MOST_IDLE_SWEEPS;
  }
}

/** The finished elimination, or undefined if `sweep` said first that it had settled. */
function race(block: Block, meter: Meter, sweep: () => boolean): StateElimination | undefined {
  const operations = block.starts[block.size] + 4 * block.size;
  let elimination: StateElimination | undefined;
  for (let sweeps = FIRST_SWEEPS; ; sweeps *= 2) {
    for (let done = 0; done < sweeps && block.size > SMALL_BLOCK; done++) {
      meter.spend(ENTRY_WORK * operations);
      if (sweep()) return undefined;
    }
    elimination ??= new StateElimination(block, meter);
    if (elimination.advance(sweeps * operations)) return elimination;
  }
}

class GaussSeidel {
  private readonly changes: Float64Array;
  private readonly settling = new Settling();
  private lastSquare = 0;

  constructor(
    private readonly block: Block,
    private readonly paid: Float64Array,
    private readonly values: Float64Array,
  ) {
    this.changes = new Float64Array(block.size);
  }

  /** True once the values have settled. */
  sweep(): boolean {
    const { paid, values, changes, lastSquare } = this;
    const { size, starts, targets, probabilities, leaving } = this.block;
    let square = 0;
    let product = 0;
    let largest = 0;
    let magnitude = 0;
    for (let state = 0; state < size; state++) {
      let sum = paid[state];
      for (let at = starts[state]; at < starts[state + 1]; at++)
        sum += probabilities[at] * values[targets[at]];
      const value = sum / leaving[state];
      const change = value - values[state];
      values[state] = value;
      square += change * change;
      product += change * changes[state];
      changes[state] = change;
      largest = Math.max(largest, Math.abs(change));
      magnitude = Math.max(magnitude, Math.abs(value));
    }
    this.lastSquare = square;
    const rate = product / lastSquare;
    if (rate < 1 && product > PARALLEL * Math.sqrt(square * lastSquare)) {
      // The changes still to come make a geometric series.
      for (let state = 0; state < size; state++)
        values[state] += (changes[state] * rate) / (1 - rate);
      this.lastSquare = 0;
      return false;
    }
    return this.settling.endsWith(largest, magnitude / 4);
  }
}
