import { newTag, recall, remember } from './cache';
import {
  actionCount,
  assignment,
  forEachCase,
  isTerminal,
  outcomeUnder,
  paidBy,
  rewardOf,
  SHARED_PAYER,
  STATE_PAYER,
  transitions,
  variableCount,
} from './dynamics';
import {
  flatArity,
  flatCells,
  flatLeafCount,
  flatLeaves,
  flatLength,
  flatRoot,
} from './flat-graph';
import {
  addChoice,
  addEntry,
  FINAL_ROW,
  finishRow,
  finishState,
  NO_ACTIONS,
  openProblem,
} from './flat-problem';
import { chanceOf } from './host';
import { lotteryStart, outcomeIndex, outcomeProbability } from './lotteries';
import { clamped, Ints, NO_DOUBLES, NO_INTS } from './memory';
import { restrict } from './operations';
import { childOf, levelOf, levels, ONE, variables, ZERO } from './store';
import { count, VISIT } from './work';

// The small problem whose states are the leaves of the flat graph, each acting as one planned state
// that leads to it does. Once the leaves are the right partition, its solution is the optimal value.

const UNSET = -1;

/** By leaf, then by state variable. */
let representatives = NO_INTS;
let isFound = NO_INTS;
let missing = 0;
let path = NO_INTS;
let searchTag = 0;

/** By `flatLeafCount + reference`, for the nodes that one step can reach. */
let masses = NO_DOUBLES;
let landings = NO_INTS;
let lastVisits = NO_INTS;
let visit = 0;
/** Those nodes, children first, each followed by its variable's lottery. */
let reached = NO_INTS;
let reachedEnd = 0;
/** By action, under a decision rule; and the part of a row that the present action has. */
let chances = NO_DOUBLES;
let share: f64 = 1;

/** Every leaf must be reached by some planned state, as it is after `simplify`. */
export function buildLeafProblem(planned: i32, isFollowing: bool): void {
  missing = flatLeafCount;
  representatives = representatives.holding(clamped(<f64>flatLeafCount * variableCount));
  isFound = isFound.renewed(flatLeafCount);
  path = path.holding(variableCount);
  for (let variable = 0; variable < variableCount; variable++) path[variable] = UNSET;
  searchTag = newTag(1);
  search(flatRoot, planned);

  masses = masses.renewed(flatLeafCount + flatLength);
  landings = landings.holding(flatLeafCount + flatLength);
  lastVisits = lastVisits.renewed(flatLeafCount + flatLength);
  visit = 1;
  reached = reached.holding(2 * (flatLeafCount + flatLength));
  reachedEnd = 0;
  openProblem();
  for (let leaf = 0; leaf < flatLeafCount; leaf++) {
    for (let variable = 0; variable < variableCount; variable++) {
      assignment[levels[variable]] = representatives[leaf * variableCount + variable];
    }
    if (isFound[leaf]) addChoices(isFollowing);
    else addChoice(FINAL_ROW, flatLeaves[leaf], NO_ACTIONS);
    finishState();
  }
}

function search(node: i32, members: i32): void {
  if (node < 0) {
    if (!isFound[~node]) represent(~node, members);
    return;
  }
  if (recall(members, node, searchTag)) return;
  const variable = flatCells[node];
  for (let index = 0; index < flatArity(node) && missing > 0; index++) {
    path[variable] = index;
    const part = restrict(members, levels[variable], index);
    if (part !== ZERO) search(flatCells[node + 1 + index], part);
  }
  path[variable] = UNSET;
  remember(members, node, searchTag, ONE);
}

/** Completes the path with any of the members. */
function represent(leaf: i32, members: i32): void {
  const state = representatives.from(leaf * variableCount);
  for (let variable = 0; variable < variableCount; variable++)
    state[variable] = max(path[variable], 0);
  while (members !== ONE) {
    let index = 0;
    while (childOf(members, index) === ZERO) index++;
    state[variables[levelOf(members)]] = index;
    members = childOf(members, index);
  }
  isFound[leaf] = 1;
  missing--;
}

function addChoices(isFollowing: bool): void {
  const own = paidBy(STATE_PAYER);
  if (isTerminal()) return addChoice(FINAL_ROW, own, NO_ACTIONS);
  const common = own + paidBy(SHARED_PAYER);
  if (isFollowing) return addFixedChoice(common);
  share = 1;
  for (let action = 0; action < actionCount; action++) {
    const reward = rewardOf(action);
    if (reward === -Infinity) continue;
    forEachCase(action, spread);
    addChoice(finishRow(), common + reward, NO_ACTIONS);
  }
}

/** The one choice that mixes the allowed actions as the host says. */
function addFixedChoice(common: f64): void {
  chances = chances.holding(actionCount);
  let total: f64 = 0;
  for (let action = 0; action < actionCount; action++) {
    const chance = chanceOf(action);
    chances[action] = chance > 0 && rewardOf(action) > -Infinity ? chance : 0;
    total += chances[action];
  }
  let reward = common;
  for (let action = 0; action < actionCount; action++) {
    if (chances[action] === 0) continue;
    share = chances[action] / total;
    reward += share * rewardOf(action);
    forEachCase(action, spread);
  }
  addChoice(finishRow(), reward, NO_ACTIONS);
}

/** Pours probability from the root down to the leaves, parents before children. */
function spread(action: i32, chance: f64): void {
  const massOf = masses.from(flatLeafCount);
  massOf[reach(transitions.from(action * variableCount), flatRoot)] = share * chance;
  while (reachedEnd > 0) {
    const lottery = reached[--reachedEnd];
    const node = reached[--reachedEnd];
    const mass = massOf[node];
    massOf[node] = 0;
    if (node < 0) {
      addEntry(~node, mass);
      continue;
    }
    for (let at = lotteryStart[lottery]; at < lotteryStart[lottery + 1]; at++) {
      const child = landings[flatLeafCount + flatCells[node + 1 + outcomeIndex[at]]];
      massOf[child] += mass * outcomeProbability[at];
    }
  }
  visit++;
}

/** Returns the first leaf or uncertain test that a node leads to, and lists those under it. */
function reach(effects: Ints, start: i32): i32 {
  let node = start;
  let outcome = 0;
  let steps = 1;
  while (node >= 0) {
    outcome = outcomeUnder(effects[flatCells[node]], flatCells[node]);
    if (outcome >= 0) break;
    node = flatCells[node + 1 + ~outcome];
    steps++;
  }
  count((VISIT / 8) * steps);
  landings[flatLeafCount + start] = node;
  if (lastVisits[flatLeafCount + node] === visit) return node;
  lastVisits[flatLeafCount + node] = visit;
  if (node >= 0) {
    for (let at = lotteryStart[outcome]; at < lotteryStart[outcome + 1]; at++) {
      reach(effects, flatCells[node + 1 + outcomeIndex[at]]);
    }
  }
  reached[reachedEnd++] = node;
  reached[reachedEnd++] = outcome;
  return node;
}
