import {
  BLEND,
  BLEND_GREATEST,
  countVisits,
  MAX,
  recall,
  REGRESS,
  REGRESS_GREATEST,
  remember,
} from './cache';
import { lotteryStart, outcomeIndex, outcomeProbability } from './lotteries';
import { Ints, newRecord, NO_INTS } from './memory';
import { combine, finishBranch, mix, restrict } from './operations';
import { claim, giveBack } from './pending';
import { simplify } from './sets';
import { arities, cellsInUse, childOf, leaf, LEAF_LEVEL, levelOf, node, valueOf } from './store';

// The expectation of a diagram one step later, in one pass over it and without primed variables.
// engines/symbolic/regression-schedule.ts turns actions into the steps that this follows.

const NONE = -1;
const FAR_LEVELS = 4;
const CELLS_WORTH_SIMPLIFYING = 256;

@unmanaged
class Transition {
  /** A diagram whose leaves are the ids of lotteries. */
  lotteries: i32;
  /** For a variable with two values, a diagram of the probability of the second. */
  weight: i32;
  arity: i32;
  /** By value: whether it is ever the outcome. */
  isPossible: Ints;
}

@unmanaged
class RegressionStep {
  /** The step applies to the diagrams whose root is at this level or below. */
  level: i32;
  transition: Transition;
  /** The level that this step sums out, or `NONE` if it replaces the variable at its own. */
  eliminates: i32;
  next: RegressionStep | null;
}

let planned = 0;
let isGreatest = false;
let regressTag = REGRESS;
let blendTag = BLEND;

export function addTransition(
  lotteries: i32,
  weight: i32,
  arity: i32,
  isPossible: Ints,
): Transition {
  const transition = newRecord<Transition>();
  transition.lotteries = lotteries;
  transition.weight = weight;
  transition.arity = arity;
  transition.isPossible = NO_INTS.renewed(arity);
  for (let i = 0; i < arity; i++) transition.isPossible[i] = isPossible[i];
  return transition;
}

export function addRegressionStep(
  level: i32,
  transition: Transition,
  eliminates: i32,
  next: RegressionStep | null,
): RegressionStep {
  const step = newRecord<RegressionStep>();
  step.level = level;
  step.transition = transition;
  step.eliminates = eliminates;
  step.next = next;
  return step;
}

/** The result is right on the planned states. With `greatest`, the best outcome stands for the mean. */
export function expectation(
  f: i32,
  firstStep: RegressionStep | null,
  plannedStates: i32,
  greatest: bool,
): i32 {
  planned = plannedStates;
  isGreatest = greatest;
  regressTag = greatest ? REGRESS_GREATEST : REGRESS;
  blendTag = greatest ? BLEND_GREATEST : BLEND;
  if (!firstStep || firstStep.eliminates !== NONE) return regress(f, firstStep);
  // Nothing above the first step changes, so it can be made at the root. Made at its own level, it
  // would bring a test of all that it reads into each node there, to be sorted on the way up.
  const top = max(levelOf(f), levelOf(firstStep.transition.lotteries));
  return firstStep.level - top > FAR_LEVELS ? follow(f, firstStep) : regress(f, firstStep);
}

function regress(f: i32, step: RegressionStep | null): i32 {
  const level = levelOf(f);
  if (level === LEAF_LEVEL) return f;
  while (step && step.level < level && step.eliminates === NONE) step = step.next;
  if (!step) return f;
  const known = recall(f, changetype<i32>(step), regressTag);
  if (known) return known;

  let result: i32;
  if (step.level > level) {
    const children = claim(arities[level]);
    for (let i = 0; i < arities[level]; i++) children[i] = regress(childOf(f, i), step);
    result = finishBranch(level, children);
  } else result = follow(f, step);
  return remember(f, changetype<i32>(step), regressTag, result);
}

function follow(f: i32, step: RegressionStep): i32 {
  const transition = step.transition;
  const isReplaced = step.eliminates === NONE;
  const below = isReplaced ? f : regress(f, step.next);
  const outcomes = claim(transition.arity);
  let any = 0;
  for (let i = 0; i < transition.arity; i++) {
    if (!transition.isPossible[i]) continue;
    any = isReplaced
      ? regress(restrict(f, step.level, i), step.next)
      : restrict(below, step.eliminates, i);
    outcomes[i] = any;
  }
  for (let i = 0; i < transition.arity; i++) if (!transition.isPossible[i]) outcomes[i] = any;
  giveBack(transition.arity);

  const cellsBefore = cellsInUse();
  let mean: i32;
  if (transition.arity === 2 && !isGreatest)
    mean = mix(transition.weight, outcomes[1], outcomes[0]);
  else {
    // Perhaps out of order, and so no diagram, but it gives the outcomes one number.
    const tuple = node(isReplaced ? step.level : step.eliminates, outcomes);
    mean = tuple === any ? any : blend(transition.lotteries, tuple);
  }
  // Over states that cannot occur, a few such sums in a row can grow exponentially.
  return cellsInUse() - cellsBefore > CELLS_WORTH_SIMPLIFYING ? simplify(mean, planned) : mean;
}

function blend(lotteries: i32, outcomes: i32): i32 {
  const level = levelOf(lotteries);
  if (level === LEAF_LEVEL) {
    const lottery = <i32>valueOf(lotteries);
    const first = lotteryStart[lottery];
    let mean = childOf(outcomes, outcomeIndex[first]);
    let mass = outcomeProbability[first];
    // Each outcome makes two leaves. The first few are counted with the visit that led here.
    countVisits(2 * max(0, lotteryStart[lottery + 1] - first - 3));
    for (let at = first + 1; at < lotteryStart[lottery + 1]; at++) {
      mass += outcomeProbability[at];
      const outcome = childOf(outcomes, outcomeIndex[at]);
      mean = isGreatest
        ? combine(MAX, outcome, mean)
        : mix(leaf(outcomeProbability[at] / mass), outcome, mean);
    }
    return mean;
  }
  const known = recall(lotteries, outcomes, blendTag);
  if (known) return known;

  const children = claim(arities[level]);
  for (let i = 0; i < arities[level]; i++) children[i] = blend(childOf(lotteries, i), outcomes);
  return remember(lotteries, outcomes, blendTag, finishBranch(level, children));
}
