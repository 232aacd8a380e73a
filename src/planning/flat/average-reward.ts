import { ENDING_ROW } from '../../engines/sparse/flat-mdp.js';
import { magnitudeOf, rangeOf } from '../../model/interval.js';
import { type Advantages, advantagesOf, type Uncertain } from './advantages.js';
import { SETTLED } from './block-solver.js';
import { boundExcess } from './certificate.js';
import { forEachComponent } from './components.js';
import { choicesWhere, derive } from './derive.js';
import { GraphAnalysis } from './graph-analysis.js';
import { MarkovChain } from './markov-chain.js';
import { CANCELLED, ShortestPathSolver } from './shortest-path-solver.js';
import type { FlatSolution, FlatTask } from './solution.js';

/** Rounds in which choices change and neither gains nor biases rise, before that is taken for noise. */
const MOST_IDLE_ROUNDS = 8;

/**
 * The reward per step of a listed process, by multichain policy iteration (Puterman 1994, section
 * 9.2), which minds neither periods nor several recurrent classes. After an end the gain is 0.
 * @param guess By state: values whose greedy policy it starts from.
 */
export function solveAverageReward(
  graph: GraphAnalysis,
  task: FlatTask,
  guess: Float64Array,
): FlatSolution {
  const { mdp } = graph;
  const rewards = { values: mdp.rewards, errors: mdp.rewards.map(task.rewardError) };
  const iteration = new MultichainIteration(graph, rewards, guess);
  iteration.run();
  const { gains, bias, steps } = iteration;
  const excess = (among: Uint8Array, sign: 1 | -1): number => {
    const bounds = boundGains(graph, among, steps, sign, task.epsilon);
    return Math.max(0, rangeOf(bounds.map((bound, state) => bound - sign * gains[state])).max);
  };
  const above = excess(graph.all(), 1);
  const solutionWith = (listed: Uint8Array): FlatSolution => {
    const below = excess(listed, -1);
    const errorBound = Math.max(above, below) + SETTLED * magnitudeOf(rangeOf(gains));
    return { values: bias, gains, listed, errorBound, lossBound: above + below };
  };
  const tied = solutionWith(iteration.ties());
  if (tied.lossBound <= task.epsilon) return tied;
  return solutionWith(choicesWhere(mdp, (choice, state) => iteration.policy[state] === choice));
}

class MultichainIteration {
  readonly policy: Int32Array;
  readonly gains: Float64Array;
  readonly bias: Float64Array;
  /** By choice: `reward + P·bias − bias`, which at the optimum is the gain. */
  steps: Advantages;
  /** By choice: `P·gains − gains`. */
  private drifts: Advantages;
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
    this.nothing = { values: new Float64Array(rewards.values.length) };
    this.steps = advantagesOf(graph, rewards, this.bias);
    this.drifts = advantagesOf(graph, this.nothing, this.gains);
  }

  run(): void {
    const { gains, bias } = this;
    this.improve();
    for (let idle = 0; ;) {
      const [oldGains, oldBias] = [gains.slice(), bias.slice()];
      this.evaluate();
      const hasRisen = (now: Float64Array, old: Float64Array): boolean =>
        now.some(
          (value, state) => value - old[state] > CANCELLED * (Math.abs(value) + this.gainNoise),
        );
      // Rounding can make a policy alternate, and then values rise every other round.
      idle = hasRisen(gains, oldGains)
        ? idle / 2
        : idle + (hasRisen(bias, oldBias) ? 1 / gains.length : 1);
      if (idle >= MOST_IDLE_ROUNDS || !this.improve()) return;
    }
  }

  /** The choices that are as good as the policy's, both in gain and in bias. */
  ties(): Uint8Array {
    return choicesWhere(
      this.graph.mdp,
      (choice, state) => this.compare(choice, this.policy[state], state) >= 0,
    );
  }

  private evaluate(): void {
    const { graph, policy, gains, bias, rewards } = this;
    const chain = new MarkovChain(graph, policy);
    const pay = (state: number): number => rewards.values[policy[state]];
    forEachComponent(chain.components(policy.map((_, state) => state)), (members) => {
      if (chain.leadsOut(members)) {
        chain.evaluate(members, () => 0, gains);
        chain.evaluate(members, (state) => pay(state) - gains[state], bias);
      } else {
        const gain = chain.evaluateRecurrent(members, pay, bias);
        for (const state of members) gains[state] = gain;
      }
    });
    this.steps = advantagesOf(graph, rewards, bias);
    this.drifts = advantagesOf(graph, this.nothing, gains);
    this.gainNoise = policy.reduce(
      (most, _, state) => Math.max(most, CANCELLED * Math.abs(pay(state))),
      0,
    );
  }

  /** False if no choice changed. */
  private improve(): boolean {
    const { policy } = this;
    const { owners } = this.graph;
    let isSwitched = false;
    for (let choice = 0; choice < owners.length; choice++) {
      const state = owners[choice];
      if (this.compare(choice, policy[state], state) <= 0) continue;
      policy[state] = choice;
      isSwitched = true;
    }
    return isSwitched;
  }

  /** By the gain that they lead to, and then by the bias. 0 if they differ by noise alone. */
  private compare(a: number, b: number, state: number): number {
    const { drifts, steps } = this;
    const leaving = steps.leaving[a] + steps.leaving[b];
    const drift = drifts.values[a] - drifts.values[b];
    if (Math.abs(drift) > this.gainNoise * leaving + drifts.errors[a] + drifts.errors[b])
      return drift;
    const lead = steps.values[a] - steps.values[b];
    const noise =
      SETTLED * Math.abs(this.bias[state]) * leaving + 4 * (steps.errors[a] + steps.errors[b]);
    return Math.abs(lead) > noise ? lead : 0;
  }
}

/**
 * By state: a bound on `sign` times the gain of any policy made of some choices.
 *
 * A run ends, or stays in an end component. There the rewards differ from the `steps` by a sum that
 * telescopes, so the gain is at most the largest step (Odoni, Operations Research 17, 1969). Which
 * component it stays in is a problem of total reward (Ashok and others, CAV 2017).
 */
function boundGains(
  graph: GraphAnalysis,
  among: Uint8Array,
  steps: Uncertain,
  sign: 1 | -1,
  epsilon: number,
): Float64Array {
  const { mdp, owners, meter } = graph;
  const { inner, representatives } = graph.endComponents(among);
  const stops = new Float64Array(mdp.stateCount).fill(-Infinity);
  inner.forEach((isIn, choice) => {
    const state = representatives[owners[choice]];
    if (isIn)
      stops[state] = Math.max(stops[state], sign * steps.values[choice] + steps.errors[choice]);
  });
  const outcomes = [
    ...stops.filter(Number.isFinite),
    ...(mdp.choiceRow.includes(ENDING_ROW) ? [0] : []),
  ];
  const { min, max } = rangeOf(Float64Array.from(outcomes));
  if (max - min <= epsilon / 1024) return stops.fill(max);

  const keep = among.map((isIn, choice) => isIn & ~inner[choice]);
  const rewards = new Float64Array(keep.length);
  const quotient = new GraphAnalysis(derive(mdp, { keep, rewards, representatives, stops }), meter);
  const solver = new ShortestPathSolver(quotient);
  const values = solver.solve(quotient.mdp.rewards);
  const advantages = advantagesOf(quotient, { values: quotient.mdp.rewards }, values);
  const excess = boundExcess(
    quotient,
    () => solver,
    { values, advantages, sign: 1 },
    epsilon / 1024,
  );
  return values.map((_, state) => {
    const at = representatives[state];
    return excess ? Math.min(max, values[at] + excess[at]) : max;
  });
}
