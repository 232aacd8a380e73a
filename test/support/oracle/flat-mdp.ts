import { combinations, sum } from '../combinations.js';
import { type Action, type Formula, mapValues, type ModelFile, type State } from '../model-file.js';
import {
  asResult,
  type Assignment,
  Interpreter,
  type Weighted,
  type World,
} from './interpreter.js';

export interface Choice {
  action: string;
  /** All that the step pays, the state's own reward included. */
  reward: number;
  /** By the position of the next state in the list. */
  next: Weighted<number>[];
}

export interface FlatState {
  state: State;
  isTerminal: boolean;
  /** The model's reward and goals. */
  reward: number;
  /** The allowed actions, in the model's order; none in a terminal state. */
  choices: Choice[];
}

/** A model with every state listed. */
export interface FlatMdp {
  states: FlatState[];
  start?: Weighted<number>[];
  discount: number;
  horizon?: number;
  /** The largest sum of the sizes of a step's rewards and costs. Rounding is relative to it. */
  rewardSize: number;
}

export function flatten(model: ModelFile): FlatMdp {
  const interpreter = new Interpreter(model);
  const names = Object.keys(model.variables);
  const nextNames = names.map((name) => `next(${name})`);
  const rows = combinations(names.map((name) => interpreter.domains[name]));
  const positions = new Map(rows.map((row, position) => [row.map(asResult).join('|'), position]));
  const overStates = (worlds: Weighted<World>[], keys: string[]) => {
    const merged = new Map<number, number>();
    for (const [world, probability] of worlds) {
      const position = positions.get(keys.map((key) => world[key]).join('|'))!;
      merged.set(position, (merged.get(position) ?? 0) + probability);
    }
    return [...merged];
  };

  const steps = mapValues(model.actions, (action) => stepOf(model, action, interpreter));
  let rewardSize = 0;
  const total = (parts: number[]) => {
    rewardSize = Math.max(rewardSize, sum(parts.map(Math.abs)));
    return sum(parts);
  };
  const states = rows.map((row): FlatState => {
    const state = Object.fromEntries(names.map((name, index) => [name, row[index]]));
    const now = mapValues(state, asResult);
    const read = (formula?: Formula) => interpreter.number(formula, now);
    const goals = Object.values(model.goals ?? {});
    const own = [
      read(model.reward),
      ...goals.map((goal) => (goal.weight ?? 1) * read(goal.reward)),
    ];
    const isTerminal = read(model.terminal) !== 0;
    const choices = Object.entries(model.actions)
      .filter(([, { when }]) => !isTerminal && read(when ?? true) !== 0)
      .map(([action, { reward, cost }]) => {
        const worlds = interpreter.unfold(steps[action], now);
        const paid = worlds.flatMap(([world, probability]) => [
          probability * interpreter.number(reward, world),
          -probability * interpreter.number(cost, world),
        ]);
        return { action, reward: total([...own, ...paid]), next: overStates(worlds, nextNames) };
      });
    return { state, isTerminal, reward: total(own), choices };
  });

  const { initial, discount = 0.9, horizon } = model;
  const starts =
    initial && names.map((name) => ({ as: name, target: name, effect: initial[name] }));
  const start =
    starts && overStates(interpreter.unfold(inTurn(starts, names, interpreter), {}), names);
  return { states, start, discount, horizon, rewardSize };
}

/** The positions of the states that any actions can lead to; all of them if there is no start. */
export function reachable({ states, start }: FlatMdp) {
  const found = new Set(start?.map(([position]) => position) ?? states.keys());
  for (const position of found) {
    for (const { next } of states[position].choices) for (const [to] of next) found.add(to);
  }
  return found;
}

function stepOf(model: ModelFile, action: Action, interpreter: Interpreter) {
  const effects = { ...model.dynamics, ...action.effects };
  const moves = Object.keys(model.variables).map((target) => ({
    as: `next(${target})`,
    target,
    effect: effects[target] ?? target,
  }));
  const draws = Object.keys(model.draws ?? {})
    .filter((target) => target in effects)
    .map((target) => ({ as: target, target, effect: effects[target] }));
  const wanted = [...moves.map(({ as }) => as), ...interpreter.wordsOf(action.reward, action.cost)];
  return inTurn([...moves, ...draws], wanted, interpreter);
}

/** The assignments that the wanted names need, each after those that it reads. */
function inTurn(assignments: Assignment[], wanted: string[], interpreter: Interpreter) {
  const ordered = new Set<Assignment>();
  const include = (name: string) => {
    const assignment = assignments.find(({ as }) => as === name);
    if (!assignment || ordered.has(assignment)) return;
    interpreter.wordsOf(assignment.effect).forEach(include);
    ordered.add(assignment);
  };
  wanted.forEach(include);
  return [...ordered];
}
