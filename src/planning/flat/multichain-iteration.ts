import { rangeOf } from '../../model/interval.js';
import { type Advantages, advantagesOf, type Uncertain } from './advantages.js';
import { SETTLED } from './block-solver.js';
import { forEachComponent } from './components.js';
import { choicesWhere, countByState, derive, everyState } from './derive.js';
import { GraphAnalysis } from './graph-analysis.js';
import { Highest, MOST_IDLE_ROUNDS } from './highest.js';
import { MarkovChain } from './markov-chain.js';
import { CANCELLED, CycleFault, ShortestPathSolver } from './shortest-path-solver.js';

/** Among rounds with the same gains, the transient states are solved anew in one of so many. */
const SHORTCUT_EVERY = 8;

/**
 * Policy iteration for the reward per step, which minds neither periods nor several recurrent classes
 * (Puterman 1994, section 9.2). As it stands there, an improvement travels one state in each round.
 * Here it is carried to all the transient states that it can help.
 */
export class MultichainIteration {
  readonly policy: Int32Array;
  readonly gains: Float64Array;
  readonly bias: Float64Array;
  /** By choice: `reward + P·bias − bias`, which at the optimum is the gain. */
  steps: Advantages;
  /** By choice: `P·gains − gains`. */
  private drifts: Advantages;
  private readonly states: Int32Array;
  private readonly isRecurrent: Uint8Array;
  private readonly nothing: { values: Float64Array };
  private gainNoise = 0;

  constructor(
    private readonly graph: GraphAnalysis,
    private readonly rewards: Uncertain,
    guess: Float64Array,
  ) {
    const { stateCount, choiceStart } = graph.mdp;
    this.policy = choiceStart.slice(0, stateCount);
    this.gains = new Float64Array(stateCount);
    this.bias = guess.slice();
    this.states = everyState(graph.mdp);
    this.isRecurrent = new Uint8Array(stateCount);
    this.nothing = { values: new Float64Array(rewards.values.length) };
    this.steps = advantagesOf(graph, rewards, this.bias);
    this.drifts = advantagesOf(graph, this.nothing, this.gains);
  }

  run(): void {
    const { states, gains, bias } = this;
    const highestGains = new Highest(states);
    let highestBias = new Highest(states);
    this.improveBias();
    for (let idle = 0, rounds = 0; ;) {
      this.evaluate();
      if (highestGains.isRaisedBy(gains)) {
        // A better gain may well come with a lower bias.
        highestBias = new Highest(states);
        rounds = 0;
      }
      idle = highestBias.isRaisedBy(bias) ? 0 : idle + 1;
      if (idle === MOST_IDLE_ROUNDS) return;
      if (this.improveGains()) continue;
      const isDue = rounds++ % SHORTCUT_EVERY === 0;
      if (!(isDue && this.optimiseTransients()) && !this.improveBias()) return;
    }
  }

  /** The choices that are as good as the policy's, both in gain and in bias. */
  ties(): Uint8Array {
    return choicesWhere(
      this.graph.mdp,
      (choice, state) => this.driftOf(choice) >= 0 && this.leadOf(choice, this.policy[state]) >= 0,
    );
  }

  private evaluate(): void {
    const { graph, policy, gains, bias, rewards, isRecurrent } = this;
    const chain = new MarkovChain(graph, policy);
    const pay = (state: number): number => rewards.values[policy[state]];
    const excess = (state: number): number => pay(state) - gains[state];
    const nothing = (): number => 0;
    isRecurrent.fill(0);
    let largest = 0;
    forEachComponent(chain.components(this.states), (members) => {
      if (chain.leadsOut(members)) {
        chain.evaluate(members, nothing, gains);
        chain.evaluate(members, excess, bias);
        return;
      }
      const gain = chain.evaluateRecurrent(members, pay, bias);
      for (const state of members) {
        gains[state] = gain;
        isRecurrent[state] = 1;
        largest = Math.max(largest, Math.abs(pay(state)));
      }
    });
    this.steps = advantagesOf(graph, rewards, bias);
    this.drifts = advantagesOf(graph, this.nothing, gains);
    this.gainNoise = CANCELLED * largest;
    // Whatever rounding says, the policy's own choices keep its gains.
    for (const choice of policy) this.drifts.values[choice] = 0;
  }

  /**
   * Takes the choices that lead to a better gain, and those that lead towards them at no loss of gain.
   * The states that change become transient, so no new recurrent class arises. False if there are none.
   */
  private improveGains(): boolean {
    const { graph, policy } = this;
    const better = choicesWhere(graph.mdp, (choice) => this.driftOf(choice) > 0);
    if (!better.includes(1)) return false;
    const towards = graph.attractor(this.keepingGain(), better);
    for (const state of towards.states) policy[state] = towards.policy[state];
    for (let choice = 0; choice < better.length; choice++) {
      const state = graph.owners[choice];
      if (better[choice] && this.drifts.values[choice] > this.drifts.values[policy[state]])
        policy[state] = choice;
    }
    return true;
  }

  /** False if no choice changed. */
  private improveBias(): boolean {
    const { policy } = this;
    const { owners } = this.graph;
    let isSwitched = false;
    for (let choice = 0; choice < owners.length; choice++) {
      const state = owners[choice];
      if (this.driftOf(choice) < 0 || this.leadOf(choice, policy[state]) <= 0) continue;
      policy[state] = choice;
      isSwitched = true;
    }
    return isSwitched;
  }

  /**
   * The best way into the recurrent classes is a shortest path, unless a better class lies on it. That
   * needs no bias of the transient states, which under a poor policy can be too vast to compare choices
   * by. False if no choice changed.
   */
  private optimiseTransients(): boolean {
    const { graph, policy, gains, bias, isRecurrent } = this;
    const { mdp, owners, meter } = graph;
    const keep = choicesWhere(
      mdp,
      (choice, state) => !isRecurrent[state] && this.driftOf(choice) >= 0,
    );
    if (rangeOf(countByState(mdp, keep)).max <= 1) return false;
    const rewards = mdp.rewards.map((reward, choice) => {
      const excess = reward - gains[owners[choice]];
      return Math.abs(excess) <= this.gainNoise ? 0 : excess;
    });
    const stops = bias.map((own, state) => (isRecurrent[state] ? own : -Infinity));
    const part = derive(mdp, { keep, rewards, stops });
    const solver = new ShortestPathSolver(new GraphAnalysis(part, meter));
    let improved: Iterable<number> = this.states;
    try {
      solver.solve(part.rewards);
    } catch (error) {
      if (!(error instanceof CycleFault)) throw error;
      improved = error.cycle;
    }
    let isSwitched = false;
    for (const state of improved) {
      const choice = part.origins[solver.policy[state]];
      if (isRecurrent[state] || choice === policy[state]) continue;
      policy[state] = choice;
      isSwitched = true;
    }
    return isSwitched;
  }

  private keepingGain(): Uint8Array {
    return choicesWhere(this.graph.mdp, (choice) => this.driftOf(choice) >= 0);
  }

  /** How much better a gain a choice leads to than its state has. 0 if that is noise. */
  private driftOf(choice: number): number {
    const { values, errors, leaving } = this.drifts;
    const isNoise = Math.abs(values[choice]) <= this.gainNoise * leaving[choice] + errors[choice];
    return isNoise ? 0 : values[choice];
  }

  /** How much better one choice is than another by the bias. 0 if that is noise. */
  private leadOf(a: number, b: number): number {
    const { values, errors, leaving } = this.steps;
    const lead = values[a] - values[b];
    const size = Math.abs(this.bias[this.graph.owners[a]]) * (leaving[a] + leaving[b]);
    return Math.abs(lead) > SETTLED * size + 4 * (errors[a] + errors[b]) ? lead : 0;
  }
}
