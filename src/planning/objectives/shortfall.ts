import type { Problem } from '../../problem/problem.js';
import { formatBound } from '../../support/numbers.js';
import type { Conclusion, Verdict } from './objective.js';

/** Why a run that no limit stopped did not prove its epsilon. */
export interface Shortfall {
  /** A clause. */
  readonly cause: string;
  /** Sentences. */
  readonly advice: string;
}

/** From here on, rounding errors are multiplied by a thousand or more. */
const NEAR_ONE = 0.999;
const LARGER_EPSILON = 'Raise --epsilon, or scale the rewards down.';

export function shortfallOf(
  problem: Problem,
  verdict: Verdict,
  conclusion?: Conclusion,
): Shortfall {
  const { discount, horizon, terminal, epsilon, askedEpsilon } = problem;
  const { errorBound } = verdict;
  if (conclusion?.isUnlisted) {
    const proof = errorBound === null ? 'no error bound' : 'only a wide error bound';
    return {
      cause: `backups proved ${proof}, and the states are too many to list and solve directly`,
      advice: 'Raise --memory-limit, give the model an initial state, or use a discount below 1.',
    };
  }
  if (errorBound === null) {
    return {
      cause:
        'no error bound could be proven, because some runs last so long that rounding errors could add up to any size',
      advice: 'A horizon or a discount below 1 always has a bound.',
    };
  }
  const isNearOne = horizon === undefined && discount >= NEAR_ONE && discount < 1;
  const other = terminal
    ? 'For the plain sum of the rewards, use --discount 1; for the reward per step, --objective average.'
    : 'For the reward per step in the long run, use --objective average.';
  if (askedEpsilon !== undefined) {
    return {
      cause: 'the epsilon asked for is beyond floating point for this model',
      advice: isNearOne ? `${LARGER_EPSILON} ${other}` : LARGER_EPSILON,
    };
  }
  const goal = `for floating point to prove an error below ${formatBound(epsilon)}`;
  if (isNearOne) return { cause: `the discount ${discount} is too near 1 ${goal}`, advice: other };
  const fault =
    discount === 1 ? 'the values are too large, or runs too long,' : 'the values are too large';
  return {
    cause: `${fault} ${goal}`,
    advice: 'If the error bound that was proven is enough, give it as --epsilon.',
  };
}
