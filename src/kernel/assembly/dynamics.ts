import { evaluate as evaluateForeign } from './host';
import { lotteryStart, outcomeIndex, outcomeOf, outcomeProbability } from './lotteries';
import { Ints, NO_DOUBLES, NO_INTS } from './memory';
import { childOf, LEAF_LEVEL, levelCount, levelOf, levels, valueOf } from './store';
import { count, VISIT } from './work';

/*
 * What a problem says about one concrete state at a time. A *function* is a diagram, or the
 * complement of a number under which the host evaluates a formula that made too large a diagram.
 *
 * The host describes the problem in one array:
 *
 *   the function "is terminal"; then for the state, for all actions together, and for each action:
 *   the function "is allowed", the number of reward terms, the number of coupled outcomes, a
 *   function for each term, and a slot and its transition for each coupled outcome.
 */

export const STAYS = 0;
export const STATE_PAYER = 0;
export const SHARED_PAYER = 1;
const FIRST_ACTION_PAYER = 2;

export let variableCount = 0;
export let actionCount = 0;
/** The value index at each level. */
export let assignment = NO_INTS;
/** By action, then by state variable: the function that gives its lottery, or `STAYS`. */
export let transitions = NO_INTS;

let description = NO_INTS;
/** In step with the description, for the terms. */
let weights = NO_DOUBLES;
/** By payer, in the order above: where its part of the description starts. */
let starts = NO_INTS;

/** Returns the table of transitions, for the host to fill. */
export function openDynamics(variables: i32, actions: i32, length: i32, given: Ints): Ints {
  variableCount = variables;
  actionCount = actions;
  assignment = assignment.renewed(levelCount);
  description = description.renewed(length);
  weights = weights.renewed(length);
  for (let i = 0; i < length; i++) description[i] = given[i];
  starts = starts.renewed(FIRST_ACTION_PAYER + actions);
  for (let payer = 0, at = 1; payer < FIRST_ACTION_PAYER + actions; payer++) {
    starts[payer] = at;
    at += 3 + description[at + 1] + 2 * description[at + 2];
  }
  return (transitions = transitions.renewed(variables * actions));
}

export function setWeight(position: i32, weight: f64): void {
  weights[position] = weight;
}

export function valueInSlot(slot: i32): i32 {
  return assignment[levels[slot]];
}

export function evaluate(f: i32): f64 {
  if (f < 0) return evaluateForeign(~f);
  while (levelOf(f) !== LEAF_LEVEL) f = childOf(f, assignment[levelOf(f)]);
  return valueOf(f);
}

export function isTerminal(): bool {
  return evaluate(description[0]) !== 0;
}

export function paidBy(payer: i32): f64 {
  const part = starts[payer];
  let sum: f64 = 0;
  for (let at = part + 3; at < part + 3 + description[part + 1]; at++) {
    sum += weights[at] * evaluate(description[at]);
  }
  return sum;
}

/** What an action pays beyond the others; minus infinity if it is not allowed. */
export function rewardOf(action: i32): f64 {
  const payer = FIRST_ACTION_PAYER + action;
  return evaluate(description[starts[payer]]) !== 0 ? paidBy(payer) : -Infinity;
}

/** The next value of a variable, as `outcomeOf` gives it. */
export function outcomeUnder(transition: i32, variable: i32): i32 {
  return transition === STAYS ? ~valueInSlot(variable) : outcomeOf(<i32>evaluate(transition));
}

export function isCoupled(action: i32): bool {
  return description[starts[FIRST_ACTION_PAYER + action] + 2] > 0;
}

type CaseVisitor = (action: i32, chance: f64) => void;

/** Sets the coupled outcomes in each way that can happen. Given those, all others are independent. */
export function forEachCase(action: i32, visit: CaseVisitor): void {
  const part = starts[FIRST_ACTION_PAYER + action];
  const first = part + 3 + description[part + 1];
  descend(action, first, first + 2 * description[part + 2], 1, visit);
}

function descend(action: i32, at: i32, end: i32, chance: f64, visit: CaseVisitor): void {
  count(VISIT / 4);
  if (at === end) return visit(action, chance);
  const lottery = <i32>evaluate(description[at + 1]);
  for (let outcome = lotteryStart[lottery]; outcome < lotteryStart[lottery + 1]; outcome++) {
    assignment[levels[description[at]]] = outcomeIndex[outcome];
    descend(action, at + 2, end, chance * outcomeProbability[outcome], visit);
  }
}
