import { ENDING_ROW } from '../../engines/sparse/flat-mdp.js';
import { SETTLED } from './block-solver.js';
import { type Components, ENTRY_WORK, forEachComponent, sortedBy } from './components.js';
import type { GraphAnalysis } from './graph-analysis.js';
import { MarkovChain, valueOfRepeating } from './markov-chain.js';

/** The rewards around a cycle count as cancelling if they do so to twelve digits. */
export const CANCELLED = 2 ** -40;
/** In a larger component, value iteration goes first, since solving each policy may be slow. */
const SMALL_COMPONENT = 2000;
const MOST_FIRST_SWEEPS = 400;
/** Sweeps of the policy's own choices after each sweep of them all. */
const POLICY_SWEEPS = 3;
/** Sweeps that carry an improvement along, between two evaluations. */
const IMPROVING_SWEEPS = 4;
/** Rounds in which choices change and values hardly do, before that is taken for noise. */
const MOST_IDLE_ROUNDS = 8;

/** A state on a cycle that leaves the total reward without a value. */
export class CycleFault extends Error {
  constructor(
    readonly kind: 'gains' | 'swings',
    readonly state: number,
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
  /** A proper policy to go back to. */
  private readonly proper: Int32Array;
  private readonly isEndless: Uint8Array;
  private rewards: Float64Array = new Float64Array(0);
  private values: Float64Array = new Float64Array(0);
  private isWarm = false;

  constructor(readonly graph: GraphAnalysis) {
    const { states, policy } = graph.attractor(graph.all());
    this.proper = policy;
    this.policy = policy.slice();
    this.chain = new MarkovChain(graph, this.policy);
    // Values flow backwards from the ends, so a sweep begins there.
    this.components = sortedBy(graph.finder.find(states), states, new Int32Array(policy.length));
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
    const { policy, proper, values, rewards, chain } = this;
    if (!this.isWarm) this.iterateValues(members);
    const pay = (state: number): number => rewards[policy[state]];
    const before = new Float64Array(members.length);
    for (let [round, idle] = [0, 0]; ; round++) {
      const blocks = this.keepProper(members);
      const isSame = round > 0 && members.every((state) => policy[state] === proper[state]);
      forEachComponent(blocks, (block) => chain.evaluate(block, pay, values));
      let hasRisen = round === 0;
      members.forEach((state, at) => {
        proper[state] = policy[state];
        hasRisen ||= values[state] - before[at] > CANCELLED * Math.abs(before[at]);
        before[at] = values[state];
      });
      idle = hasRisen ? 0 : idle + 1;
      if (isSame || idle === MOST_IDLE_ROUNDS || !this.improve(members).isSwitched) return;
      for (let sweep = 1; sweep < IMPROVING_SWEEPS; sweep++) this.improve(members);
    }
  }

  /** Only a way to a good first policy and a good guess. It need not settle, nor stay proper. */
  private iterateValues(members: Int32Array): void {
    const { graph, policy, rewards, values } = this;
    // A successor without a value yet counts as staying put.
    const { choiceRow, rowStart, targets, probabilities } = graph.mdp;
    for (const state of members) values[state] = NaN;
    for (const state of members) {
      const row = choiceRow[policy[state]];
      let [sum, known] = [rewards[policy[state]], row === ENDING_ROW ? 1 : 0];
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
        if (Number.isNaN(values[targets[entry]])) continue;
        sum += probabilities[entry] * values[targets[entry]];
        known += probabilities[entry];
      }
      values[state] = sum / Math.max(known, CANCELLED);
    }
    const sweeps = members.length > SMALL_COMPONENT ? MOST_FIRST_SWEEPS : IMPROVING_SWEEPS;
    for (let sweep = 0; sweep < sweeps; sweep += 1 + POLICY_SWEEPS) {
      if (this.improve(members).isSettled) return;
      for (let own = 0; own < POLICY_SWEEPS; own++) {
        for (let at = 0; at < members.length; at++) {
          const state = members[at];
          values[state] = valueOfRepeating(
            graph,
            state,
            policy[state],
            rewards[policy[state]],
            values,
          );
        }
      }
    }
  }

  /** One Gauss-Seidel sweep over all choices. */
  private improve(members: Int32Array): { isSwitched: boolean; isSettled: boolean } {
    const { graph, policy, rewards, values } = this;
    const { choiceStart, choiceRow, rowStart } = graph.mdp;
    let [isSwitched, isSettled, entries] = [false, true, 0];
    for (let at = 0; at < members.length; at++) {
      const state = members[at];
      const own = policy[state];
      let best = valueOfRepeating(graph, state, own, rewards[own], values);
      let bar = best + SETTLED * (Math.abs(best) + Math.abs(rewards[own]));
      for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
        entries += 4 + rowStart[choiceRow[choice] + 1] - rowStart[choiceRow[choice]];
        if (choice === own) continue;
        const value = valueOfRepeating(graph, state, choice, rewards[choice], values);
        if (!(value > bar)) continue;
        if (value === Infinity) throw new CycleFault('gains', state);
        bar = best = value;
        policy[state] = choice;
        isSwitched = true;
      }
      if (Math.abs(best - values[state]) > SETTLED * Math.abs(best)) isSettled = false;
      values[state] = best;
    }
    graph.meter.spend(ENTRY_WORK * entries);
    return { isSwitched, isSettled };
  }

  /** Where the policy cannot end, goes back to the last proper one. Returns the chain's components. */
  private keepProper(members: Int32Array): Components {
    const { chain, policy, proper, isEndless } = this;
    const blocks = chain.components(members);
    const endless: Int32Array[] = [];
    forEachComponent(blocks, (block) => {
      if (chain.leadsOut(block, (target) => !isEndless[target])) return;
      if (!chain.leadsOut(block)) this.refuseGain(block);
      for (const state of block) isEndless[state] = 1;
      endless.push(block);
    });
    for (const block of endless) {
      for (const state of block) [policy[state], isEndless[state]] = [proper[state], 0];
    }
    return endless.length > 0 ? chain.components(members) : blocks;
  }

  private refuseGain(recurrent: Int32Array): void {
    const { chain, policy, rewards } = this;
    if (recurrent.every((state) => rewards[policy[state]] <= 0)) return;
    const gain = chain.gainOf(recurrent, (state) => rewards[policy[state]]);
    if (gain.mean > CANCELLED * gain.size) throw new CycleFault('gains', recurrent[0]);
  }
}
