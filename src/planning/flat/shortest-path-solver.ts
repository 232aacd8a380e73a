import { ENDING_ROW } from '../../engines/sparse/flat-mdp.js';
import { SETTLED } from './block-solver.js';
import { type Components, ENTRY_WORK, forEachComponent, sortedBy } from './components.js';
import type { GraphAnalysis } from './graph-analysis.js';
import { Highest, MOST_IDLE_ROUNDS } from './highest.js';
import { MarkovChain, valueOfRepeating } from './markov-chain.js';
import { ValueSweeps } from './value-sweeps.js';

/** The rewards around a cycle count as cancelling if they do so to twelve digits. */
export const CANCELLED = 2 ** -40;
/** In a larger component, value iteration goes first, since solving each policy may be slow. */
const SMALL_COMPONENT = 2000;
/** Sweeps that carry an improvement along, between two evaluations. */
const IMPROVING_SWEEPS = 4;
const MOST_OPENINGS = 4;

/** A state on a cycle that leaves the total reward without a value. */
export class CycleFault extends Error {
  constructor(
    readonly kind: 'gains' | 'swings',
    readonly state: number,
    /** From a solver: all the states of the cycle, which its policy is left to follow. */
    readonly cycle: Iterable<number> = [state],
  ) {
    super(`A cycle ${kind} without end.`);
  }
}

/**
 * The best total reward among the *proper* policies, those that end with probability 1 (Bertsekas and
 * Tsitsiklis, Mathematics of Operations Research 16, 1991). It takes the strongly connected components
 * in order, each by policy iteration. A choice is changed only for a better one, so a policy stays
 * proper unless it finds a cycle that gains. Every choice must leave it possible to end.
 */
export class ShortestPathSolver {
  /** By state: its choice. Each solution starts from the last one's. */
  readonly policy: Int32Array;
  private readonly chain: MarkovChain;
  private readonly components: Components;
  /** By state: its place in `components`. */
  private readonly places: Int32Array;
  /** A proper policy to go back to. */
  private readonly proper: Int32Array;
  private readonly isEndless: Uint8Array;
  private rewards: Float64Array = new Float64Array(0);
  /** By state. While a solution is under way, they are a guess. */
  values: Float64Array = new Float64Array(0);
  private isWarm = false;

  constructor(readonly graph: GraphAnalysis) {
    const { states, policy } = graph.attractor();
    this.proper = policy.slice();
    this.policy = policy.slice();
    this.chain = new MarkovChain(graph, this.policy);
    // Values flow backwards from the ends, so a sweep begins there.
    const places = (this.places = new Int32Array(policy.length));
    this.components = sortedBy(graph.finder.find(states), states, places);
    for (let at = 0; at < states.length; at++) places[this.components.states[at]] = at;
    this.isEndless = new Uint8Array(policy.length);
  }

  /** By state; 0 for those without choices. Throws a `CycleFault`. */
  solve(rewards: Float64Array): Float64Array {
    this.rewards = rewards;
    this.values = new Float64Array(this.policy.length);
    this.policy.set(this.proper);
    forEachComponent(this.components, (members) => {
      if (members.length === 1) this.improve(members);
      else this.iteratePolicies(members);
    });
    this.proper.set(this.policy);
    this.isWarm = true;
    return this.values;
  }

  private iteratePolicies(members: Int32Array): void {
    const { graph, places, policy, values, rewards, chain } = this;
    if (!this.isWarm) {
      const sweeps = new ValueSweeps(graph, places, members, policy, rewards, values);
      if (members.length <= SMALL_COMPONENT) sweeps.start();
      else if (sweeps.run() && this.surelyLeavesAtACost(members)) return;
    }
    const pay = (state: number): number => rewards[policy[state]];
    const highest = new Highest(members);
    for (let round = 0, idle = 0; ; round++) {
      const blocks = this.keepProper(members);
      const isSame = !this.accept(members) && round > 0;
      forEachComponent(blocks, (block) => chain.evaluate(block, pay, values));
      idle = highest.isRaisedBy(values) ? 0 : idle + 1;
      if (isSame || idle === MOST_IDLE_ROUNDS || !this.improve(members)) return;
      for (let sweep = 1; sweep < IMPROVING_SWEEPS && this.improve(members); sweep++);
    }
  }

  /**
   * Whether settled values may stand: each state can move to an earlier one, so the policy is proper,
   * and pays something. Without rewards, only solving makes equal values exactly equal.
   */
  private surelyLeavesAtACost(members: Int32Array): boolean {
    const { places, policy, rewards } = this;
    const { choiceRow, rowStart, targets } = this.graph.mdp;
    for (let at = 0; at < members.length; at++) {
      const state = members[at];
      const row = choiceRow[policy[state]];
      let isNearer = row === ENDING_ROW;
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++)
        isNearer ||= places[targets[entry]] < places[state];
      if (!isNearer || rewards[policy[state]] === 0) return false;
    }
    return true;
  }

  /** Makes the policy the one to go back to. False if it already was. */
  private accept(members: Int32Array): boolean {
    const { policy, proper } = this;
    let isChanged = false;
    for (let at = 0; at < members.length; at++) {
      isChanged ||= proper[members[at]] !== policy[members[at]];
      proper[members[at]] = policy[members[at]];
    }
    return isChanged;
  }

  /** One Gauss-Seidel sweep over all choices. False if none was changed. */
  private improve(members: Int32Array): boolean {
    const { graph, policy, rewards, values } = this;
    const { choiceStart, choiceRow, rowStart } = graph.mdp;
    let isSwitched = false;
    let entries = 0;
    for (let at = 0; at < members.length; at++) {
      const state = members[at];
      const own = policy[state];
      let best = valueOfRepeating(graph, state, own, rewards[own], values);
      let bar = best + SETTLED * (Math.abs(best) + Math.abs(rewards[own]));
      for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
        entries += 4 + rowStart[choiceRow[choice] + 1] - rowStart[choiceRow[choice]];
        if (choice === own) continue;
        const value = valueOfRepeating(graph, state, choice, rewards[choice], values);
        if (!(value > bar + SETTLED * Math.abs(rewards[choice]))) continue;
        bar = best = value;
        policy[state] = choice;
        if (value === Infinity) throw new CycleFault('gains', state);
        isSwitched = true;
      }
      values[state] = best;
    }
    graph.meter.spend(ENTRY_WORK * entries);
    return isSwitched;
  }

  /**
   * Rounding can close a cycle that breaks even. This opens it where that costs least, or if that
   * keeps failing, goes back to the last proper policy wherever it cannot end. Returns the components.
   */
  private keepProper(members: Int32Array): Components {
    const { chain, policy, proper, isEndless } = this;
    for (let attempt = 0; ; attempt++) {
      const blocks = chain.components(members);
      const endless: Int32Array[] = [];
      const closed: Int32Array[] = [];
      forEachComponent(blocks, (block) => {
        if (chain.leadsOut(block, (target) => !isEndless[target])) return;
        if (!chain.leadsOut(block)) closed.push(block);
        for (const state of block) isEndless[state] = 1;
        endless.push(block);
      });
      if (endless.length === 0) return blocks;
      for (const block of endless) for (const state of block) isEndless[state] = 0;
      for (const block of closed) this.refuseGain(block);
      const undone =
        attempt < MOST_OPENINGS ? closed.map((block) => [this.leastImproved(block)]) : endless;
      for (const states of undone) for (const state of states) policy[state] = proper[state];
    }
  }

  /** Of the states whose choice has changed, the one that loses least by its old one. */
  private leastImproved(states: Int32Array): number {
    const { graph, policy, proper, rewards, values } = this;
    let [found, least] = [states[0], Infinity];
    for (const state of states) {
      const old = proper[state];
      if (old === policy[state]) continue;
      const loss = values[state] - valueOfRepeating(graph, state, old, rewards[old], values);
      if (loss < least) [found, least] = [state, loss];
    }
    return found;
  }

  private refuseGain(recurrent: Int32Array): void {
    const { chain, policy, rewards } = this;
    if (recurrent.every((state) => rewards[policy[state]] <= 0)) return;
    const gain = chain.gainOf(recurrent, (state) => rewards[policy[state]]);
    if (gain.mean > CANCELLED * gain.size) throw new CycleFault('gains', recurrent[0], recurrent);
  }
}
