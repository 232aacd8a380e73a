import { ENDING_ROW, type FlatMdp } from '../../engines/sparse/flat-mdp.js';
import { rangeOf } from '../../model/interval.js';
import { advantagesOf } from './advantages.js';
import { choicesWhere, countByState, derive, STOP } from './derive.js';
import { GraphAnalysis } from './graph-analysis.js';
import { ShortestPathSolver } from './shortest-path-solver.js';

/** Expected numbers of steps that agree to this share count as equal. */
export const EQUALLY_SOON = 1e-9;

/** Choices of which any may be taken in each state, and the run still ends or comes to rest. */
export interface SafeChoices {
  /** By choice. */
  readonly listed: Uint8Array;
  /** By state: 0 where the listed choices stay for ever at no cost, and minus infinity elsewhere. */
  readonly rests: Float64Array;
  /** By state: 1 if the run may never end. */
  readonly isEndless: Uint8Array;
}

/**
 * Choices that tie in value need not earn it: walking into a wall ties with walking to the goal. So
 * this keeps those that end soonest. Where they cannot surely end, they come to rest soonest.
 * @param resting Those of the tied choices that stay in a free end component worth 0.
 */
export function soonestEnding(
  graph: GraphAnalysis,
  tied: Uint8Array,
  resting: Uint8Array,
): SafeChoices {
  const { mdp, meter } = graph;
  const mayRest = resting.includes(1);
  const ending = mayRest ? graph.surelyEnding(tied) : tied;
  const [tiedCounts, endingCounts] = [tied, ending].map((marks) => countByState(mdp, marks));
  const isEndless = new Uint8Array(mdp.stateCount);
  const rests = new Float64Array(mdp.stateCount).fill(-Infinity);
  const listed = new Uint8Array(tied.length);
  for (let state = 0; state < mdp.stateCount; state++) {
    if (tiedCounts[state] === 0 || endingCounts[state] > 0) continue;
    isEndless[state] = 1;
    for (let choice = mdp.choiceStart[state]; choice < mdp.choiceStart[state + 1]; choice++) {
      if ((listed[choice] = resting[choice])) rests[state] = 0;
    }
  }
  const keep = choicesWhere(
    mdp,
    (choice, state) => rests[state] < 0 && (isEndless[state] ? tied : ending)[choice] === 1,
  );

  if ((!mayRest && isCostTime(mdp, keep)) || rangeOf(tiedCounts).max <= 1) {
    for (let choice = 0; choice < keep.length; choice++) listed[choice] |= keep[choice];
    return { listed, rests, isEndless };
  }
  const rewards = mdp.rewards.map((_, choice) => (mdp.choiceRow[choice] === ENDING_ROW ? 0 : -1));
  const timed = derive(mdp, { keep, rewards, stops: rests });
  const isQuickest = quickest(new GraphAnalysis(timed, meter));
  for (let choice = 0; choice < isQuickest.length; choice++) {
    if (isQuickest[choice] && timed.origins[choice] !== STOP) listed[timed.origins[choice]] = 1;
  }
  return { listed, rests, isEndless };
}

/** Whether each step costs the same, so that the best choices are the quickest. */
function isCostTime({ rewards, choiceRow }: FlatMdp, among: Uint8Array): boolean {
  let first: number | undefined;
  for (let choice = 0; choice < among.length; choice++) {
    if (!among[choice] || choiceRow[choice] === ENDING_ROW) continue;
    if (rewards[choice] >= 0 || rewards[choice] !== (first ??= rewards[choice])) return false;
  }
  return true;
}

/** The optimal choices of a process in which each step costs 1. */
function quickest(graph: GraphAnalysis): Uint8Array {
  const { mdp } = graph;
  const solver = new ShortestPathSolver(graph);
  const values = solver.solve(mdp.rewards);
  const advantages = advantagesOf(graph, { values: mdp.rewards }, values);
  const isOwn = (choice: number, state: number): boolean => solver.policy[state] === choice;
  const marks = choicesWhere(
    mdp,
    (choice, state) =>
      isOwn(choice, state) ||
      advantages.values[choice] >= EQUALLY_SOON * values[state] * advantages.leaving[choice],
  );
  // Among billions of steps, a cycle of a few may pass for a tie.
  return graph.endComponents(marks).inner.includes(1) ? choicesWhere(mdp, isOwn) : marks;
}
