import { BLEND, recall, REGRESS, remember } from './cache';
import { lotteryStart, outcomeIndex, outcomeProbability } from './lotteries';
import { Ints, newRecord, NO_INTS } from './memory';
import { finishBranch, mix, restrict } from './operations';
import { claim, giveBack } from './pending';
import { simplify } from './sets';
import { arities, cellsInUse, childOf, leaf, LEAF_LEVEL, levelOf, node, valueOf } from './store';

// The expectation of a diagram one step later, in one pass over it and without primed variables.
// planning/graphs/moves.ts turns actions into the moves that this follows.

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
class Move {
  /** The move applies to the diagrams whose root is at this level or below. */
  level: i32;
  transition: Transition;
  /** The level that this move sums out, or `NONE` if it replaces the variable at its own. */
  eliminates: i32;
  next: Move | null;
}

let planned = 0;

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

export function addMove(
  level: i32,
  transition: Transition,
  eliminates: i32,
  next: Move | null,
): Move {
  const move = newRecord<Move>();
  move.level = level;
  move.transition = transition;
  move.eliminates = eliminates;
  move.next = next;
  return move;
}

/** The result is right on the planned states. */
export function expectation(f: i32, firstMove: Move | null, plannedStates: i32): i32 {
  planned = plannedStates;
  if (!firstMove || firstMove.eliminates !== NONE) return regress(f, firstMove);
  // Nothing above the first move changes, so it can be made at the root. Made at its own level, it
  // would bring a test of all that it reads into each node there, to be sorted on the way up.
  const top = max(levelOf(f), levelOf(firstMove.transition.lotteries));
  return firstMove.level - top > FAR_LEVELS ? follow(f, firstMove) : regress(f, firstMove);
}

function regress(f: i32, move: Move | null): i32 {
  const level = levelOf(f);
  if (level === LEAF_LEVEL) return f;
  while (move && move.level < level && move.eliminates === NONE) move = move.next;
  if (!move) return f;
  const known = recall(f, changetype<i32>(move), REGRESS);
  if (known) return known;

  let result: i32;
  if (move.level > level) {
    const children = claim(arities[level]);
    for (let i = 0; i < arities[level]; i++) children[i] = regress(childOf(f, i), move);
    result = finishBranch(level, children);
  } else result = follow(f, move);
  return remember(f, changetype<i32>(move), REGRESS, result);
}

function follow(f: i32, move: Move): i32 {
  const transition = move.transition;
  const isReplaced = move.eliminates === NONE;
  const below = isReplaced ? f : regress(f, move.next);
  const outcomes = claim(transition.arity);
  let any = 0;
  for (let i = 0; i < transition.arity; i++) {
    if (!transition.isPossible[i]) continue;
    any = isReplaced
      ? regress(restrict(f, move.level, i), move.next)
      : restrict(below, move.eliminates, i);
    outcomes[i] = any;
  }
  for (let i = 0; i < transition.arity; i++) if (!transition.isPossible[i]) outcomes[i] = any;
  giveBack(transition.arity);

  const cellsBefore = cellsInUse();
  let mean: i32;
  if (transition.arity === 2) mean = mix(transition.weight, outcomes[1], outcomes[0]);
  else {
    // Perhaps out of order, and so no diagram, but it gives the outcomes one number.
    const tuple = node(isReplaced ? move.level : move.eliminates, outcomes);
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
    for (let at = first + 1; at < lotteryStart[lottery + 1]; at++) {
      mass += outcomeProbability[at];
      const share = leaf(outcomeProbability[at] / mass);
      mean = mix(share, childOf(outcomes, outcomeIndex[at]), mean);
    }
    return mean;
  }
  const known = recall(lotteries, outcomes, BLEND);
  if (known) return known;

  const children = claim(arities[level]);
  for (let i = 0; i < arities[level]; i++) children[i] = blend(childOf(lotteries, i), outcomes);
  return remember(lotteries, outcomes, BLEND, finishBranch(level, children));
}
