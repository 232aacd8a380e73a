import { combinations, sum, upTo } from '../combinations.js';
import type { Action, Formula, ParametricFile, State, Value } from '../model-file.js';
import { DISTRIBUTION_ERROR } from './distributions.js';
import { asResult, type Result } from './expression.js';
import { Interpreter, type Member, type Weighted } from './interpreter.js';
import { eachOutcome, type Unknown } from './outcomes.js';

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

/** An action of the file, with a value for each of its choices. */
export interface Decision {
  action: string;
  choices: State;
}

/** A model with every state listed. */
export interface FlatMdp {
  /** The values of each variable, with families written out. */
  variables: Map<string, Value[]>;
  /** As they are in the first step. */
  states: FlatState[];
  /** As they are in each step, if formulas read `step`. */
  byStep?: FlatState[][];
  /** The value of each state when no steps are left. */
  finalRewards: number[];
  /** By the name of each combination, whether or not a state allows it. */
  decisions: Map<string, Decision>;
  start?: Weighted<number>[];
  discount: number;
  horizon?: number;
  /** The largest sum of the sizes of a step's rewards and costs. Rounding is relative to it. */
  rewardSize: number;
  /** How far the probabilities of a step may be off in all, beyond a few roundings. */
  probabilityError: number;
}

export const flatten = (model: ParametricFile): FlatMdp => new Flattener(model).flatten();

export const statesAt = ({ states, byStep }: FlatMdp, stepsLeft?: number) =>
  byStep && stepsLeft ? byStep[byStep.length - stepsLeft] : states;

/**
 * The positions of the states that any actions, as they are in any step, can lead to; all of them
 * if there is no start.
 */
export function reachable({ states, byStep = [states], start }: FlatMdp) {
  const found = new Set(start?.map(([position]) => position) ?? states.keys());
  for (const position of found) {
    for (const { next } of byStep.flatMap((stage) => stage[position].choices)) {
      for (const [to] of next) found.add(to);
    }
  }
  return found;
}

interface Combination extends Decision {
  name: string;
  written: Action;
  /** The next values and the draws, by the names that expressions use. */
  unknowns: Map<string, Unknown>;
}

/** Every way to give the names values. The last varies fastest. */
function everyAssignment(domains: Map<string, Value[]>): State[] {
  const names = [...domains.keys()];
  return combinations([...domains.values()]).map((row) =>
    Object.fromEntries(names.map((name, index) => [name, row[index]])),
  );
}

/** Fewer true booleans come first, and among as many, the earlier ones. */
function byDoingLess(a: State, b: State) {
  const [first, second] = [a, b].map((choices) => Object.values(choices).map((v) => +(v === true)));
  const difference = first.findIndex((bit, at) => bit !== second[at]);
  return sum(first) - sum(second) || (difference < 0 ? 0 : second[difference] - first[difference]);
}

function nameOf({ action, choices }: Decision) {
  const shown = Object.entries(choices)
    .filter(([, value]) => value !== false)
    .map(([name, value]) => (value === true ? name : `${name}=${value}`));
  return shown.length > 0 ? `${action}(${shown.join()})` : action;
}

function merged(outcomes: Weighted<number>[]) {
  const totals = new Map<number, number>();
  for (const [at, probability] of outcomes) totals.set(at, (totals.get(at) ?? 0) + probability);
  return [...totals];
}

class Flattener {
  private readonly interpreter: Interpreter;
  private readonly states: State[];
  private readonly variables: { name: string; next: string; values: Result[] }[];
  private readonly domains: Map<string, Value[]>;
  private readonly draws: Map<string, Value[]>;
  private readonly combinations: Combination[];
  private readonly goals: { weight: number; reward: Member<Formula> }[];
  private rewardSize = 0;

  constructor(private readonly model: ParametricFile) {
    const interpreter = (this.interpreter = new Interpreter(model));
    const variables = (this.domains = interpreter.declare(model.variables));
    this.states = everyAssignment(variables);
    this.variables = [...variables].map(([name, values]) => ({
      name,
      next: `next(${name})`,
      values: values.map(asResult),
    }));
    this.draws = interpreter.declare(model.draws);
    this.goals = [...interpreter.members(model.goals).values()].map(({ entry, lookup }) => ({
      weight: interpreter.number(entry.weight ?? 1, lookup),
      reward: { entry: entry.reward, lookup },
    }));
    this.combinations = Object.entries(model.actions).flatMap(([action, written]) =>
      everyAssignment(interpreter.declare(written.choose))
        .sort(byDoingLess)
        .map((choices) => ({
          ...{ action, choices, written, name: nameOf({ action, choices }) },
          unknowns: this.given(choices, () => this.unknownsOf(written)),
        })),
    );
  }

  flatten(): FlatMdp {
    const { interpreter, model } = this;
    const horizon = model.horizon === undefined ? undefined : interpreter.number(model.horizon);
    const inEachState = <T>(step: number | undefined, read: (state: State) => T) => {
      interpreter.step = step;
      return this.states.map((state) => this.given(state, () => read(state)));
    };
    const stageAt = (step?: number) => inEachState(step, (state) => this.flatState(state));
    const states = stageAt(horizon && 0);
    const { hasReadStep } = interpreter;
    const start = model.initial && this.start();
    const byStep = hasReadStep
      ? upTo(horizon!).map((step) => (step > 0 ? stageAt(step) : states))
      : undefined;
    const targets = this.variables.length + this.draws.size;
    return {
      ...{ variables: this.domains, states, byStep, start, horizon },
      finalRewards: inEachState(horizon, () => this.total([interpreter.number(model.finalReward)])),
      decisions: new Map(
        this.combinations.map(({ name, action, choices }) => [name, { action, choices }]),
      ),
      discount: interpreter.number(model.discount ?? 0.9),
      rewardSize: this.rewardSize,
      probabilityError: interpreter.hasReadDistribution ? targets * DISTRIBUTION_ERROR : 0,
    };
  }

  /** Reads something while the names have these values. */
  private given<T>(values: State, read: () => T) {
    const { world } = this.interpreter;
    for (const name in values) world.set(name, asResult(values[name]));
    const result = read();
    for (const name in values) world.delete(name);
    return result;
  }

  private unknownsOf(action: Action) {
    const { interpreter, model } = this;
    const effects = new Map([
      ...interpreter.members(model.dynamics),
      ...interpreter.members(action.effects),
    ]);
    const unknowns = new Map<string, Unknown>();
    for (const { name, next, values } of this.variables) {
      const stays = { entry: 'now', lookup: () => interpreter.lookup(name) };
      unknowns.set(next, { effect: effects.get(name) ?? stays, values });
    }
    for (const [name, values] of this.draws) {
      const effect = effects.get(name);
      if (effect) unknowns.set(name, { effect, values: values.map(asResult) });
    }
    return unknowns;
  }

  private flatState(state: State): FlatState {
    const { interpreter, model } = this;
    const own = [
      interpreter.number(model.reward),
      ...this.goals.map(
        ({ weight, reward }) => weight * interpreter.number(reward.entry, reward.lookup),
      ),
    ];
    const isTerminal = interpreter.number(model.terminal) !== 0;
    const choices = (isTerminal ? [] : this.combinations).flatMap((combination) =>
      this.given(combination.choices, () =>
        interpreter.number(combination.written.when ?? true) ? [this.choice(combination, own)] : [],
      ),
    );
    return { state, isTerminal, reward: this.total(own), choices };
  }

  private choice({ name, written, unknowns }: Combination, own: number[]): Choice {
    const { interpreter } = this;
    const outcomes = eachOutcome(interpreter, unknowns, () => ({
      to: this.position('next'),
      reward: interpreter.number(written.reward),
      cost: interpreter.number(written.cost),
    }));
    const paid = [...own];
    for (const [{ reward, cost }, p] of outcomes) paid.push(p * reward, -p * cost);
    const next = merged(outcomes.map(([{ to }, probability]) => [to, probability]));
    return { action: name, reward: this.total(paid), next };
  }

  private start() {
    const effects = this.interpreter.members(this.model.initial);
    const unknowns = new Map(
      this.variables.map(({ name, values }) => [name, { effect: effects.get(name)!, values }]),
    );
    return merged(eachOutcome(this.interpreter, unknowns, () => this.position('name')));
  }

  /** The position in the list of the state, or of the next state. */
  private position(key: 'name' | 'next') {
    return this.variables.reduce((position, variable) => {
      const value = this.interpreter.lookup(variable[key]) as Result;
      return position * variable.values.length + variable.values.indexOf(value);
    }, 0);
  }

  private total(parts: number[]) {
    this.rewardSize = Math.max(this.rewardSize, sum(parts.map(Math.abs)));
    return sum(parts);
  }
}
