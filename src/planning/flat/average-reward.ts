import { ENDING_ROW } from '../../engines/sparse/flat-mdp.js';
import { magnitudeOf, rangeOf } from '../../model/interval.js';
import { advantagesOf, type Uncertain } from './advantages.js';
import { SETTLED } from './block-solver.js';
import { boundExcess } from './certificate.js';
import { choicesWhere, derive, without } from './derive.js';
import { GraphAnalysis } from './graph-analysis.js';
import { MultichainIteration } from './multichain-iteration.js';
import { ShortestPathSolver } from './shortest-path-solver.js';
import type { FlatSolution, FlatTask } from './solution.js';

/**
 * The reward per step of a listed process, with proven bounds. After an end the gain is 0.
 * @param guess By state: values whose greedy policy it starts from.
 */
export function solveAverageReward(
  graph: GraphAnalysis,
  task: FlatTask,
  guess: Float64Array,
): FlatSolution {
  const { mdp } = graph;
  const rewards = { values: mdp.rewards, errors: task.rewardErrors };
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
  const range = rangeOf(stops.filter(Number.isFinite));
  const canEnd = mdp.choiceRow.includes(ENDING_ROW);
  const min = Math.min(range.min, canEnd ? 0 : Infinity);
  const max = Math.max(range.max, canEnd ? 0 : -Infinity);
  if (max - min <= epsilon / 1024) return stops.fill(max);

  const keep = without(among, inner);
  const rewards = new Float64Array(keep.length);
  const quotient = new GraphAnalysis(derive(mdp, { keep, rewards, representatives, stops }), meter);
  const solver = new ShortestPathSolver(quotient);
  const values = solver.solve(quotient.mdp.rewards);
  const advantages = advantagesOf(quotient, { values: quotient.mdp.rewards }, values);
  const excess = boundExcess(quotient, () => solver, { advantages, sign: 1 });
  return values.map((_, state) => {
    const at = representatives[state];
    return excess ? Math.min(max, values[at] + excess[at]) : max;
  });
}
