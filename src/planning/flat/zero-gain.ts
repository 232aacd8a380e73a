import { ENDING_ROW } from '../../engines/sparse/flat-mdp.js';
import { rangeOf } from '../../model/interval.js';
import { advantagesOf } from './advantages.js';
import { SETTLED } from './block-solver.js';
import { choicesWhere, countByState, derive } from './derive.js';
import { type EndComponents, GraphAnalysis } from './graph-analysis.js';
import { CANCELLED, CycleFault, ShortestPathSolver } from './shortest-path-solver.js';

/** The end components in which a policy can stay and neither gain nor lose. In all others it loses. */
export interface ZeroGain extends EndComponents {
  /** By choice: 1 if it belongs to an end component that pays nothing at all. */
  readonly free: Uint8Array;
  /** By state: 1 if its component has gains and losses that cancel. */
  readonly swings: Uint8Array;
  /** By state: within a component, going from s to t pays `potential[s] − potential[t]`. */
  readonly potential: Float64Array;
}

/** Sorts the end components of some choices. Throws a `CycleFault` if one of them gains. */
export function zeroGainComponents(graph: GraphAnalysis, among: Uint8Array): ZeroGain {
  const { mdp, owners } = graph;
  const { rewards, stateCount } = mdp;
  const within = (test: (reward: number) => boolean): EndComponents =>
    graph.endComponents(
      choicesWhere(mdp, (choice) => among[choice] === 1 && test(rewards[choice])),
    );
  /** By state: 1 if its component has a positive reward. */
  const paying = ({ inner, representatives }: EndComponents): Uint8Array => {
    const pays = new Uint8Array(stateCount);
    inner.forEach((isIn, choice) => {
      if (isIn && rewards[choice] > 0) pays[representatives[owners[choice]]] = 1;
    });
    return pays.map((_, state) => pays[representatives[state]]);
  };

  const free = within((reward) => reward === 0);
  const none = new Uint8Array(stateCount);
  const plain = {
    ...free,
    free: free.inner,
    swings: none,
    potential: new Float64Array(stateCount),
  };
  const isPaidOnTheWay = (choice: number): boolean =>
    rewards[choice] > 0 && mdp.choiceRow[choice] !== ENDING_ROW;
  if (!choicesWhere(mdp, isPaidOnTheWay).includes(1)) return plain;
  const whole = within(() => true);
  const isMixed = paying(whole);
  if (!isMixed.includes(1)) return plain;
  const gaining = paying(within((reward) => reward >= 0)).indexOf(1);
  if (gaining >= 0) throw new CycleFault('gains', gaining);

  const mixed = whole.inner.map((isIn, choice) => isIn & isMixed[owners[choice]]);
  const { potential, tight } = potentialOf(graph, mixed);
  const components = graph.endComponents(tight.map((isIn, choice) => isIn | free.inner[choice]));
  const swings = paying(components);
  return {
    ...components,
    free: free.inner,
    swings,
    potential: potential.map((height, state) => (swings[state] ? height : 0)),
  };
}

/**
 * The best total of some choices if one may stop anywhere, which is finite unless a cycle gains. No
 * choice has a positive advantage under it, so a cycle breaks even only if all its choices have none.
 */
function potentialOf(
  graph: GraphAnalysis,
  keep: Uint8Array,
): { potential: Float64Array; tight: Uint8Array } {
  const { mdp, meter } = graph;
  const stops = Float64Array.from(countByState(mdp, keep), (count) => (count ? 0 : -Infinity));
  const stoppable = new GraphAnalysis(derive(mdp, { keep, stops }), meter);
  const potential = new ShortestPathSolver(stoppable).solve(stoppable.mdp.rewards);
  const { values, leaving } = advantagesOf(graph, { values: mdp.rewards }, potential);
  // A potential near 0 may be all that rounding has left of the highest.
  const noise = 4 * SETTLED * rangeOf(potential).max;
  const tight = choicesWhere(mdp, (choice, state) => {
    const size = Math.abs(mdp.rewards[choice]) + leaving[choice] * potential[state];
    return keep[choice] === 1 && values[choice] >= -CANCELLED * size - noise * leaving[choice];
  });
  return { potential, tight };
}
