import { ENDING_ROW } from '../../engines/sparse/flat-mdp.js';
import { rangeOf } from '../../model/interval.js';
import { advantagesOf, type Uncertain } from './advantages.js';
import { SETTLED } from './block-solver.js';
import type { GraphAnalysis } from './graph-analysis.js';
import { CycleFault, type ShortestPathSolver } from './shortest-path-solver.js';

/*
 * Along any run that ends, the advantages under a guess v add up, in expectation, to what the run
 * earns minus v. So a bound on that sum bounds the error of v, wherever v came from.
 *
 * A function w with `advantage + Σ P(s′) · w(s′) ≤ w(s)` for every choice is such a bound: apply the
 * inequality step after step. This is the inductive check of optimistic value iteration (Hartmanns
 * and Kaminski, CAV 2020). Only the check has to be right; how w was found does not matter.
 */

const MOST_ATTEMPTS = 6;

/**
 * By state: the most that any proper policy earns above `values`, or with a sign of −1 below them.
 * Undefined if no proof is found.
 * @param enough A bound of this size is not worth improving.
 */
export function boundExcess(
  graph: GraphAnalysis,
  solver: () => ShortestPathSolver,
  { values, advantages, sign }: { values: Float64Array; advantages: Uncertain; sign: 1 | -1 },
  enough: number,
): Float64Array | undefined {
  const { errors } = advantages;
  const costs = { values: advantages.values.slice(), errors };
  for (let choice = 0; choice < errors.length; choice++) costs.values[choice] *= sign;

  const guess = fromStepCosts(graph, values, advantages, costs);
  if (guess && rangeOf(guess).max <= enough && holds(advantagesOf(graph, costs, guess)))
    return guess;

  // The solver is itself inexact, so it is asked for a margin wherever the check rounds or fails.
  const asked = costs.values.map((cost, choice) => cost + 2 * errors[choice]);
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const bound = unlessEndless(() => solver().solve(asked));
    if (!bound) return undefined;
    const slack = advantagesOf(graph, costs, bound);
    if (holds(slack)) return bound;
    slack.errors.forEach((error, choice) => {
      if (error === 0) return;
      const noise = 4 ** (attempt + 1) * SETTLED * Math.abs(bound[graph.owners[choice]]);
      const missing = Math.max(0, slack.values[choice] + error);
      asked[choice] += 2 * (error - errors[choice] + missing) + noise * slack.leaving[choice];
    });
  }
  return undefined;
}

function holds({ values, errors }: Uncertain): boolean {
  for (let choice = 0; choice < values.length; choice++) {
    if (!(values[choice] + errors[choice] <= 0)) return false;
  }
  return true;
}

/** Where every step costs something, the values themselves count the steps to come. */
function fromStepCosts(
  { mdp }: GraphAnalysis,
  values: Float64Array,
  advantages: Uncertain,
  costs: Uncertain,
): Float64Array | undefined {
  let slope = 0;
  let offset = 0;
  for (let choice = 0; choice < mdp.rewards.length; choice++) {
    const cost = 2 * (costs.values[choice] + costs.errors[choice]);
    if (cost <= 0) continue;
    const rise = advantages.values[choice] - mdp.rewards[choice];
    if (mdp.choiceRow[choice] === ENDING_ROW) offset = Math.max(offset, cost);
    else if (rise > 0) slope = Math.max(slope, cost / rise);
    else return undefined;
  }
  const top = rangeOf(values).max;
  const bound = new Float64Array(values.length);
  for (let state = 0; state < bound.length; state++)
    bound[state] = offset + slope * (top - values[state]);
  return bound;
}

/** With the margins, a cycle that loses next to nothing may seem to gain. */
export function unlessEndless<T>(task: () => T): T | undefined {
  try {
    return task();
  } catch (error) {
    if (error instanceof CycleFault) return undefined;
    throw error;
  }
}
