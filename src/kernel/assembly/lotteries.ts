import { NO_DOUBLES, NO_INTS } from './memory';

// The host's lotteries under the same ids: lottery l has the outcomes from `lotteryStart[l]` up to
// `lotteryStart[l + 1]`.

export let lotteryStart = NO_INTS;
export let outcomeIndex = NO_INTS;
export let outcomeProbability = NO_DOUBLES;
let outcomeCount = 0;

/** In order, lottery by lottery. */
export function addOutcome(lottery: i32, index: i32, probability: f64): void {
  lotteryStart = lotteryStart.holding(lottery + 2);
  outcomeIndex = outcomeIndex.holding(outcomeCount + 1);
  outcomeProbability = outcomeProbability.holding(outcomeCount + 1);
  outcomeIndex[outcomeCount] = index;
  outcomeProbability[outcomeCount] = probability;
  lotteryStart[lottery + 1] = ++outcomeCount;
}

/**
 * Within the kernel a certain outcome is the complement of its value index, and a lottery's id
 * stands only for two outcomes or more.
 */
export function outcomeOf(lottery: i32): i32 {
  const first = lotteryStart[lottery];
  return lotteryStart[lottery + 1] - first === 1 ? ~outcomeIndex[first] : lottery;
}
