import { forEachComponent } from './components';
import {
  choiceReward,
  choiceRow,
  choiceStart,
  probabilities,
  rowStart,
  stateCount,
  targets,
} from './flat-problem';
import { Doubles, Ints, NO_DOUBLES, NO_INTS } from './memory';
import { count, workDone } from './work';

// Policy iteration on the flat problem, with Gauss-Seidel sweeps and self-loops in closed form.

/** A change this small beside the values is rounding. */
const SETTLED = 16 * (f64.EPSILON / 2);
const MOST_SWEEPS_OF_A_COMPONENT = 24;
/** How parallel two successive changes must be to count as one decaying mode. */
const PARALLEL = 1 - 1e-4;

let values = NO_DOUBLES;
let discount: f64 = 0;
let magnitude: f64 = 0;
let choices = NO_INTS;
let changes = NO_DOUBLES;

/** Improves a guess in place, until it settles or the work is used up. The discount is below 1. */
export function solve(guess: Doubles, givenDiscount: f64, mostWork: f64): void {
  values = guess;
  discount = givenDiscount;
  magnitude = 0;
  choices = choices.renewed(stateCount);
  changes = changes.renewed(stateCount);
  const deadline = workDone() + mostWork;
  for (let round = 0; workDone() < deadline; round++) {
    if (improve(round % 2 === 0) * (1 - discount) <= SETTLED * magnitude) return;
    forEachComponent(choices, evaluate);
  }
}

function improve(isBackwards: bool): f64 {
  let change: f64 = 0;
  for (let i = 0; i < stateCount; i++) {
    const state = isBackwards ? stateCount - 1 - i : i;
    let best = -Infinity;
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      const value = valueOf(state, choice);
      if (value <= best) continue;
      best = value;
      choices[state] = choice;
    }
    change = max(change, abs(best - values[state]));
    magnitude = max(magnitude, abs(best));
    values[state] = best;
  }
  return change;
}

function evaluate(states: Ints, length: i32): void {
  let lastSquare: f64 = 0;
  for (let sweep = 0; sweep < MOST_SWEEPS_OF_A_COMPONENT; sweep++) {
    let square: f64 = 0;
    let product: f64 = 0;
    for (let i = 0; i < length; i++) {
      const state = states[i];
      const value = valueOf(state, choices[state]);
      const change = value - values[state];
      values[state] = value;
      square += change * change;
      product += change * changes[state];
      changes[state] = change;
    }
    if (length === 1 || sqrt(square) <= SETTLED * magnitude) return;
    const rate = product / lastSquare;
    const isOneMode = lastSquare > 0 && product > PARALLEL * sqrt(square * lastSquare);
    lastSquare = square;
    if (!isOneMode || rate >= 1) continue;
    // The sum of the geometric series that the changes still to come would make.
    const factor = min(rate, discount) / (1 - min(rate, discount));
    for (let i = 0; i < length; i++) values[states[i]] += factor * changes[states[i]];
    lastSquare = 0;
  }
}

/** What the state is worth if the choice is repeated for as long as it stays there. */
function valueOf(state: i32, choice: i32): f64 {
  const start = rowStart[choiceRow[choice]];
  const end = rowStart[choiceRow[choice] + 1];
  let elsewhere: f64 = 0;
  let staying: f64 = 0;
  for (let entry = start; entry < end; entry++) {
    if (targets[entry] === state) staying += probabilities[entry];
    else elsewhere += probabilities[entry] * values[targets[entry]];
  }
  count(3 + end - start);
  return (choiceReward[choice] + discount * elsewhere) / (1 - discount * staying);
}
