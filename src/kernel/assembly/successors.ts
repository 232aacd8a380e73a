import { assignment, variableCount } from './dynamics';
import { addEntry, finishRow } from './flat-problem';
import { reserve } from './host';
import { lotteryStart, outcomeIndex, outcomeProbability } from './lotteries';
import { Ints, NO_INTS } from './memory';
import { arities, levels } from './store';
import { TupleIndex } from './tuple-index';
import { count, VISIT } from './work';

// Turns independent next values into rows of the flat problem, and lists the states in them.

/** Below this, a row is simply made. */
const OUTCOMES_WORTH_ASKING: f64 = 4096;
/** Each outcome is a state, with its place in several tables. */
const OUTCOME_BYTES = 128;

export let states = changetype<TupleIndex>(0);
/** By variable: the next values to be turned into a row, as `outcomeOf` gives them. */
export let outcomes = NO_INTS;

/** By variable: the word of a packed state that holds it, and its lowest bit there. */
let words = NO_INTS;
let shifts = NO_INTS;
/** The packed next state with 0 for the uncertain variables, and then a number for their lotteries. */
let key = NO_INTS;
let keys = changetype<TupleIndex>(0);
let rows = NO_INTS;
/** A list of uncertain variables and lotteries is the list of the others, and the last of them. */
let lists = changetype<TupleIndex>(0);
let link = NO_INTS;
let uncertain = NO_INTS;
let uncertainCount = 0;

/** @param packing The word of each variable, and then the shift of each. */
export function openSuccessors(width: i32, packing: Ints): void {
  words = words.renewed(variableCount);
  shifts = shifts.renewed(variableCount);
  for (let variable = 0; variable < variableCount; variable++) {
    words[variable] = packing[variable];
    shifts[variable] = packing[variableCount + variable];
  }
  states = TupleIndex.open(width);
  keys = TupleIndex.open(width + 1);
  lists = TupleIndex.open(3);
  key = key.renewed(width + 1);
  link = link.renewed(3);
  outcomes = outcomes.renewed(variableCount);
  uncertain = uncertain.renewed(variableCount);
}

export function addState(state: Ints): i32 {
  for (let variable = 0; variable < variableCount; variable++)
    outcomes[variable] = ~state[variable];
  prepare();
  count(VISIT);
  return states.add(key);
}

/** Makes it the state that functions are evaluated in. */
export function loadState(index: i32): void {
  const packed = states.at(index);
  for (let variable = 0; variable < variableCount; variable++) {
    const level = levels[variable];
    const mask = (1 << (32 - clz(arities[level] - 1))) - 1;
    assignment[level] = (packed[words[variable]] >> shifts[variable]) & mask;
  }
}

/** The row of the outcomes. Many states and actions lead to the same one. */
export function rowOfOutcomes(): i32 {
  prepare();
  link[0] = -1;
  for (let i = 0; i < uncertainCount; i++) {
    link[1] = uncertain[i];
    link[2] = outcomes[uncertain[i]];
    link[0] = lists.add(link);
  }
  key[states.width] = link[0];
  const known = keys.indexOf(key);
  if (known >= 0) return rows[known];
  expandAll(1);
  rows = rows.holding(keys.count + 1);
  rows[keys.count] = finishRow();
  return rows[keys.add(key)];
}

/** Adds the outcomes to the row under construction, as one case among several. */
export function addCase(chance: f64): void {
  prepare();
  expandAll(chance);
}

function prepare(): void {
  for (let word = 0; word < states.width; word++) key[word] = 0;
  count(VISIT / 2 + variableCount / 2);
  uncertainCount = 0;
  for (let variable = 0; variable < variableCount; variable++) {
    const outcome = outcomes[variable];
    if (outcome < 0) key[words[variable]] |= ~outcome << shifts[variable];
    else uncertain[uncertainCount++] = variable;
  }
}

function expandAll(chance: f64): void {
  let entries: f64 = 1;
  for (let i = 0; i < uncertainCount; i++) {
    const lottery = outcomes[uncertain[i]];
    entries *= lotteryStart[lottery + 1] - lotteryStart[lottery];
  }
  if (entries > OUTCOMES_WORTH_ASKING) {
    // Asking first ends a hopeless search before it fills the memory.
    reserve(OUTCOME_BYTES * entries);
    reserve(-OUTCOME_BYTES * entries);
  }
  expand(0, chance);
}

function expand(depth: i32, chance: f64): void {
  if (depth === uncertainCount) {
    addEntry(states.add(key), chance);
    return count(VISIT / 2);
  }
  const variable = uncertain[depth];
  const lottery = outcomes[variable];
  const others = key[words[variable]];
  for (let at = lotteryStart[lottery]; at < lotteryStart[lottery + 1]; at++) {
    key[words[variable]] = others | (outcomeIndex[at] << shifts[variable]);
    expand(depth + 1, chance * outcomeProbability[at]);
  }
  key[words[variable]] = others;
}
