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

interface Guess {
  /** By state. */
  readonly values: Float64Array;
  readonly advantages: Uncertain;
  readonly sign: 1 | -1;
}

/**
 * By state: the most that any proper policy earns above the guess, or with a sign of −1 below it.
 * Undefined if no proof is found.
 */
export function boundExcess(
  graph: GraphAnalysis,
  solver: () => ShortestPathSolver,
  { advantages, sign }: Omit<Guess, 'values'>,
): Float64Array | undefined {
  const { errors } = advantages;
  const costs = { values: advantages.values.slice(), errors };
  for (let choice = 0; choice < errors.length; choice++) costs.values[choice] *= sign;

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

/**
 * The same bound, over all states, with no further pass over the rows. Where every step costs
 * something, the values themselves count the steps to come, so w = offset + slope · (max v − v) will
 * do. A step lowers that w by slope times the rise of v, which is its advantage less its reward.
 * Undefined where they do not.
 * @param among The choices that count, if not all.
 */
export function boundByStepCosts(
  { mdp: { rewards, choiceRow } }: GraphAnalysis,
  { values, advantages: { values: advantages, errors }, sign }: Guess,
  among?: Uint8Array,
): number | undefined {
  let offset = 0;
  // Each choice asks for a slope of at least, or where v falls at most, its excess over its rise.
  let least = 0;
  let most = Infinity;
  for (let choice = 0; choice < rewards.length; choice++) {
    if (among && !among[choice]) continue;
    const excess = sign * advantages[choice] + errors[choice];
    const rise = advantages[choice] - rewards[choice] - 2 * errors[choice];
    if (choiceRow[choice] === ENDING_ROW) offset = Math.max(offset, excess);
    else if (rise > 0) least = Math.max(least, excess / rise);
    else if (!(excess <= 0)) return undefined;
    else if (rise < 0) most = Math.min(most, excess / rise);
  }
  const { min, max } = rangeOf(values);
  // The factors of 2 cover the roundings here.
  return 2 * least <= most ? 2 * (offset + least * (max - min)) : undefined;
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
