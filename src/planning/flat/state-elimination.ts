import FlatQueue from 'flatqueue';
import type { Meter } from '../../support/meter.js';
import type { Block } from './block.js';
import { ENTRY_WORK } from './components.js';
import { SparseLists } from './sparse-lists.js';

/** A chance of leaving that underflows is raised to this, so that values stay finite. */
const LEAST_CHANCE = 1e-200;
/** Unnormalised shares of time are scaled down when one passes this. */
const LARGEST_SHARE = 1e50;
const MOST_BYTES = 2 ** 29;

/**
 * A sparse direct solver for a Markov chain. It removes one state at a time, and reroutes the moves
 * into it. The chance of leaving a state is the sum of the moves out of it, never 1 minus the chance
 * of staying, so nothing is subtracted and tiny chances keep all their digits (Grassmann, Taksar and
 * Heyman, Operations Research 33, 1985). The state with the fewest pairs of predecessor and successor
 * goes first, which is Markowitz's rule for little fill.
 */
export class StateElimination {
  private readonly order: number[] = [];
  /** By state: its moves to states that were removed after it. */
  private readonly moves: SparseLists;
  /** By state: its predecessors; once it is removed, with their chance of entering over its of leaving. */
  private readonly sources: SparseLists;
  private readonly sourceCounts: Int32Array;
  private readonly exits: Float64Array;
  /** By state: the chance of leaving it; 0 until it is removed. */
  private readonly leaving: Float64Array;
  /** By state: its place in the moves that are being merged, from 1. */
  private readonly places: Int32Array;
  private readonly seenBy: Int32Array;
  private readonly queue = new FlatQueue<number>();
  private merges = 0;

  constructor(
    { size, starts, targets, probabilities, exits }: Block,
    private readonly meter: Meter,
  ) {
    const moves = (this.moves = new SparseLists(size));
    this.sources = new SparseLists(size);
    this.sourceCounts = new Int32Array(size);
    this.exits = exits.slice();
    this.leaving = new Float64Array(size);
    const places = (this.places = new Int32Array(size));
    this.seenBy = new Int32Array(size);
    for (let state = 0; state < size; state++) {
      for (let at = starts[state]; at < starts[state + 1]; at++) {
        const target = targets[at];
        if (places[target])
          moves.weights[moves.starts[state] + places[target] - 1] += probabilities[at];
        else {
          this.connect(state, target, probabilities[at]);
          places[target] = moves.lengths[state];
        }
      }
      for (let at = starts[state]; at < starts[state + 1]; at++) places[targets[at]] = 0;
    }
    for (let state = 0; state < size; state++) this.queue.push(state, this.fillOf(state));
  }

  /** Goes on for about this many operations. True once all states are removed. */
  advance(operations: number): boolean {
    const { queue, moves, sources } = this;
    while (queue.length > 0 && operations > 0 && moves.bytes + sources.bytes < MOST_BYTES) {
      const promised = queue.peekValue()!;
      const state = queue.pop()!;
      if (this.leaving[state] > 0) continue;
      if (this.fillOf(state) > promised) {
        queue.push(state, this.fillOf(state));
        continue;
      }
      const done = this.remove(state);
      operations -= done;
      this.meter.spend(ENTRY_WORK * done);
    }
    return this.order.length === this.leaving.length;
  }

  /** The expected sum of what the states pay, until the block is left. */
  solve(paid: Float64Array): Float64Array {
    const { order, moves, sources, leaving } = this;
    const values = paid.slice();
    for (const state of order) {
      const end = sources.starts[state] + sources.lengths[state];
      for (let at = sources.starts[state]; at < end; at++) {
        values[sources.indices[at]] += sources.weights[at] * values[state];
      }
    }
    for (let step = order.length - 1; step >= 0; step--) {
      const state = order[step];
      values[state] = (values[state] + dot(moves, state, values)) / leaving[state];
    }
    return values;
  }

  /** Of a block that cannot be left: the share of the time in each state, up to a common factor. */
  stationary(): Float64Array {
    const { order, sources } = this;
    const shares = new Float64Array(order.length);
    shares[order[order.length - 1]] = 1;
    for (let step = order.length - 2; step >= 0; step--) {
      const share = (shares[order[step]] = dot(sources, order[step], shares));
      if (share > LARGEST_SHARE) for (let at = 0; at < shares.length; at++) shares[at] /= share;
    }
    return shares;
  }

  private fillOf(state: number): number {
    return this.sourceCounts[state] * this.moves.lengths[state];
  }

  private connect(from: number, to: number, chance: number): void {
    this.moves.push(from, to, chance);
    this.sources.push(to, from, 0);
    this.sourceCounts[to]++;
  }

  /** Returns the operations that it took. */
  private remove(state: number): number {
    const { moves, sources, exits, leaving, places } = this;
    const first = moves.starts[state];
    const length = moves.lengths[state];
    let total = exits[state];
    for (let at = 0; at < length; at++) {
      total += moves.weights[first + at];
      places[moves.indices[first + at]] = at + 1;
    }
    if (total < LEAST_CHANCE) total += exits[state] = LEAST_CHANCE;
    leaving[state] = total;
    this.order.push(state);

    let [operations, kept] = [16, 0];
    for (let at = 0; at < sources.lengths[state]; at++) {
      const source = sources.indices[sources.starts[state] + at];
      if (leaving[source] > 0) continue;
      operations += 8 + length + moves.lengths[source];
      const fill = this.fillOf(source);
      const factor = this.reroute(source, state);
      sources.indices[sources.starts[state] + kept] = source;
      sources.weights[sources.starts[state] + kept++] = factor;
      if (this.fillOf(source) < fill) this.queue.push(source, this.fillOf(source));
    }
    sources.lengths[state] = kept;
    for (let at = first; at < first + length; at++) {
      const target = moves.indices[at];
      places[target] = 0;
      this.sourceCounts[target]--;
      if (kept <= 1) this.queue.push(target, this.fillOf(target));
    }
    return operations;
  }

  /** Replaces the move from a source into a state by the moves out of that state. */
  private reroute(source: number, state: number): number {
    const { moves, places, seenBy } = this;
    const { indices, weights } = moves;
    const start = moves.starts[source];
    const end = start + --moves.lengths[source];
    let into = start;
    while (indices[into] !== state) into++;
    const factor = weights[into] / this.leaving[state];
    indices[into] = indices[end];
    weights[into] = weights[end];
    this.exits[source] += factor * this.exits[state];

    const first = moves.starts[state];
    const merge = ++this.merges;
    // A move back to the source is a self-loop, which needs no entry.
    seenBy[source] = merge;
    for (let at = start; at < end; at++) {
      const place = places[indices[at]];
      if (place === 0) continue;
      weights[at] += factor * weights[first + place - 1];
      seenBy[indices[at]] = merge;
    }
    for (let at = first; at < first + moves.lengths[state]; at++) {
      if (seenBy[indices[at]] !== merge) this.connect(source, indices[at], factor * weights[at]);
    }
    return factor;
  }
}

function dot(
  { starts, lengths, indices, weights }: SparseLists,
  list: number,
  by: Float64Array,
): number {
  let sum = 0;
  for (let at = starts[list]; at < starts[list] + lengths[list]; at++)
    sum += weights[at] * by[indices[at]];
  return sum;
}
