import { withAction } from './action-sets';
import {
  actionCount,
  forEachCase,
  isCoupled,
  isTerminal,
  outcomeUnder,
  paidBy,
  rewardOf,
  SHARED_PAYER,
  STATE_PAYER,
  STAYS,
  transitions,
  variableCount,
} from './dynamics';
import {
  addChoice,
  choiceCount,
  choiceReward,
  choiceRow,
  choiceSet,
  entryCount,
  FINAL_ROW,
  finishRow,
  finishState,
  longestRow,
  NO_ACTIONS,
  openProblem,
  rollBack,
  stateCount,
} from './flat-problem';
import { Ints, NO_INTS } from './memory';
import { addCase, loadState, openSuccessors, outcomes, rowOfOutcomes, states } from './successors';
import { count, workDone } from './work';

// Lists states one by one into the flat problem, with all that can be done in each.

const FINISHED = 0;
const TOO_MUCH = 1;
const DEAD_END = 2;

/** A choice is compared with this many earlier ones of its state, to see if it is the same. */
const MOST_COMPARED_CHOICES = 16;
const UNKNOWN = -1;
const TICKS_PER_EVALUATION = 2;

let listingWork: f64 = 0;

/** By variable: the transition that most actions have, and its outcome in the present state. */
let usual = NO_INTS;
let usualOutcomes = NO_INTS;
let usualRow = UNKNOWN;
/** The variables for which action a has another one run from `exceptionStart[a]`. */
let exceptions = NO_INTS;
let exceptionStart = NO_INTS;

export function openExplorer(width: i32, packing: Ints): void {
  openSuccessors(width, packing);
  openProblem();
  usual = usual.renewed(variableCount);
  usualOutcomes = usualOutcomes.renewed(variableCount);
  for (let variable = 0; variable < variableCount; variable++) usual[variable] = majority(variable);
  exceptionStart = exceptionStart.renewed(actionCount + 1);
  for (let action = 0, end = 0; action < actionCount; action++) {
    exceptions = exceptions.holding(end + variableCount);
    for (let variable = 0; variable < variableCount; variable++) {
      if (transitions[action * variableCount + variable] !== usual[variable])
        exceptions[end++] = variable;
    }
    exceptionStart[action + 1] = end;
  }
}

/** Boyer and Moore's vote. */
function majority(variable: i32): i32 {
  let candidate = STAYS;
  for (let action = 0, lead = 0; action < actionCount; action++) {
    if (isCoupled(action)) continue;
    const transition = transitions[action * variableCount + variable];
    if (lead === 0) candidate = transition;
    lead += transition === candidate ? 1 : -1;
  }
  return candidate;
}

/** Goes on until the states found so far promise more than this work. It can be called again. */
export function explore(mostWork: f64): i32 {
  rollBack();
  while (stateCount < states.count) {
    if ((states.count * listingWork) / (stateCount + 1) > mostWork) return TOO_MUCH;
    const before = workDone();
    loadState(stateCount);
    if (!addChoices()) return DEAD_END;
    count(TICKS_PER_EVALUATION * (2 * variableCount + actionCount + exceptionStart[actionCount]));
    finishState();
    listingWork += workDone() - before;
  }
  return FINISHED;
}

export function workOfListing(): f64 {
  return listingWork;
}

/** The counts and addresses that the host needs, in the order of `Census` in reachability/explorer.ts. */
export function takeCensus(census: Ints): void {
  census[0] = states.count;
  census[1] = stateCount;
  census[2] = choiceCount;
  census[3] = entryCount;
  census[4] = longestRow;
  census[5] = changetype<i32>(states.tuples);
  census[6] = changetype<i32>(states.table);
  census[7] = states.mask + 1;
}

function addChoices(): bool {
  const own = paidBy(STATE_PAYER);
  if (isTerminal()) {
    addChoice(FINAL_ROW, own, NO_ACTIONS);
    return true;
  }
  for (let variable = 0; variable < variableCount; variable++) {
    usualOutcomes[variable] = outcomeUnder(usual[variable], variable);
    outcomes[variable] = usualOutcomes[variable];
  }
  usualRow = UNKNOWN;
  const common = own + paidBy(SHARED_PAYER);
  const first = choiceCount;
  for (let action = 0; action < actionCount; action++) {
    const reward = rewardOf(action);
    if (reward === -Infinity) continue;
    const row = isCoupled(action) ? coupledRow(action) : independentRow(action);
    addAction(first, row, common + reward, action);
  }
  return choiceCount > first;
}

function addAction(first: i32, row: i32, reward: f64, action: i32): void {
  const end = min(choiceCount, first + MOST_COMPARED_CHOICES);
  for (let choice = first; choice < end; choice++) {
    if (choiceRow[choice] !== row || choiceReward[choice] !== reward) continue;
    choiceSet[choice] = withAction(choiceSet[choice], action);
    return;
  }
  addChoice(row, reward, withAction(NO_ACTIONS, action));
}

/** Returns whether the outcomes are the usual ones all the same. */
function applyExceptions(action: i32): bool {
  let isUsual = true;
  for (let at = exceptionStart[action]; at < exceptionStart[action + 1]; at++) {
    const variable = exceptions[at];
    outcomes[variable] = outcomeUnder(transitions[action * variableCount + variable], variable);
    if (outcomes[variable] !== usualOutcomes[variable]) isUsual = false;
  }
  return isUsual;
}

function undoExceptions(action: i32): void {
  for (let at = exceptionStart[action]; at < exceptionStart[action + 1]; at++) {
    outcomes[exceptions[at]] = usualOutcomes[exceptions[at]];
  }
}

function independentRow(action: i32): i32 {
  if (applyExceptions(action))
    return usualRow === UNKNOWN ? (usualRow = rowOfOutcomes()) : usualRow;
  const row = rowOfOutcomes();
  undoExceptions(action);
  return row;
}

function coupledRow(action: i32): i32 {
  forEachCase(action, addCoupledCase);
  undoExceptions(action);
  return finishRow();
}

// The usual transitions are those of independent actions, so they read no outcome.
function addCoupledCase(action: i32, chance: f64): void {
  applyExceptions(action);
  addCase(chance);
}
