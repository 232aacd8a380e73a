import { ENDING_ROW } from '../../engines/sparse/flat-mdp.js';
import { SETTLED } from './block-solver.js';
import { ENTRY_WORK } from './components.js';
import type { GraphAnalysis } from './graph-analysis.js';

/** A round is one sweep of all choices, and then this many of the policy's own. */
const POLICY_SWEEPS = 5;
const MOST_ROUNDS = 96;
/** The sweeps take in one more part of the states in each round. */
const PARTS = 48;
/** If no state has settled after this many rounds, the chain is too slow for sweeps. */
const PATIENCE = 20;
/**
 * Where moves span this share of the states, all settle together, and so solving the policy is
 * quicker once few of them change their choice.
 */
const WIDE = 1 / 8;
const FEW_SWITCHES = 2 ** -7;
/** A change of this share of a value is not made. */
const NOISE = 2 * SETTLED;

/**
 * Modified policy iteration with Gauss-Seidel sweeps on one component, as a way to a good first policy
 * and a good guess. It need not settle, nor keep the policy proper.
 *
 * Values mostly settle in the order of their distance from an end. So a sweep leaves out both the
 * states that have settled, and those so far ahead that their successors are still far from it.
 */
export class ValueSweeps {
  /** The most places by which a successor comes later than its state. */
  private bandwidth = 0;
  private switches = 0;

  /** @param places By state: its place in an order in which `members` are a run. */
  constructor(
    private readonly graph: GraphAnalysis,
    private readonly places: Int32Array,
    private readonly members: Int32Array,
    private readonly policy: Int32Array,
    private readonly rewards: Float64Array,
    private readonly values: Float64Array,
  ) {}

  /** Only a guess and one round. The policy must lead each state to an earlier one. */
  start(): void {
    const { length } = this.members;
    this.guess(0, length);
    this.round(0, length);
  }

  /** In place of `start`. True if the values have settled. */
  run(): boolean {
    const { length } = this.members;
    this.guess(0, length);
    const isWide = this.bandwidth > WIDE * length;
    const part = isWide ? length : Math.ceil(length / PARTS);
    for (let round = 0, from = 0, to = 0; round < MOST_ROUNDS; round++) {
      this.guess(to, Math.min(to + part + this.bandwidth, length));
      to = Math.min(to + part, length);
      const firstMoved = this.round(from, to);
      if (firstMoved === length && from === 0) return true;
      if (isWide && this.switches < FEW_SWITCHES * length) return false;
      if (round === PATIENCE && from === 0 && !isWide) {
        this.guess(to, length);
        return false;
      }
      from = firstMoved === length ? 0 : Math.max(0, firstMoved - this.bandwidth);
    }
    return false;
  }

  /** A later successor counts as staying put. */
  private guess(from: number, to: number): void {
    const { members, places, policy, rewards, values } = this;
    const { choiceRow, rowStart, targets, probabilities } = this.graph.mdp;
    let { bandwidth } = this;
    for (let at = from; at < to; at++) {
      const state = members[at];
      const row = choiceRow[policy[state]];
      let sum = rewards[policy[state]];
      let known = row === ENDING_ROW ? 1 : 0;
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
        const ahead = places[targets[entry]] - places[state];
        if (ahead > bandwidth) bandwidth = ahead;
        if (ahead >= 0) continue;
        sum += probabilities[entry] * values[targets[entry]];
        known += probabilities[entry];
      }
      values[state] = sum / Math.max(known, SETTLED);
    }
    this.bandwidth = bandwidth;
  }

  /** Returns the first place whose value moved, or `to`. */
  private round(from: number, to: number): number {
    let firstMoved = this.sweep(from, to, true);
    for (let own = 0, moved = firstMoved; own < POLICY_SWEEPS && moved < to; own++) {
      moved = this.sweep(Math.max(0, moved - this.bandwidth), to, false);
      firstMoved = Math.min(firstMoved, moved);
    }
    return firstMoved;
  }

  private sweep(from: number, to: number, mayChoose: boolean): number {
    const { members, policy, rewards, values } = this;
    const { choiceStart, choiceRow, rowStart, targets, probabilities } = this.graph.mdp;
    let firstMoved = to;
    let switches = 0;
    let entries = 0;
    for (let at = from; at < to; at++) {
      const state = members[at];
      const value = values[state];
      const noise = NOISE * Math.abs(value);
      let own = policy[state];
      if (mayChoose) {
        let best = -Infinity;
        let chosen = own;
        for (
          let choice = choiceStart[state], last = choiceStart[state + 1];
          choice < last;
          choice++
        ) {
          const row = choiceRow[choice];
          let sum = choice === own ? rewards[choice] + noise : rewards[choice];
          for (let entry = rowStart[row], end = rowStart[row + 1]; entry < end; entry++, entries++)
            sum += probabilities[entry] * values[targets[entry]];
          if (sum > best) {
            best = sum;
            chosen = choice;
          }
        }
        if (chosen !== own) switches++;
        policy[state] = own = chosen;
      }
      const row = choiceRow[own];
      let advantage = row === ENDING_ROW ? rewards[own] - value : rewards[own];
      let leaving = row === ENDING_ROW ? 1 : 0;
      for (let entry = rowStart[row], end = rowStart[row + 1]; entry < end; entry++, entries++) {
        const target = targets[entry];
        if (target === state) continue;
        advantage += probabilities[entry] * (values[target] - value);
        leaving += probabilities[entry];
      }
      if (leaving === 0 || Math.abs(advantage) <= noise * leaving) continue;
      values[state] = value + advantage / leaving;
      if (at < firstMoved) firstMoved = at;
    }
    this.graph.meter.spend(ENTRY_WORK * (entries + 4 * (to - from)));
    if (mayChoose) this.switches = switches;
    return firstMoved;
  }
}
