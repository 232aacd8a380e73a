import { sum, upTo } from '../combinations.js';
import type { ParametricFile, State } from '../model-file.js';
import {
  type Choice,
  type FlatMdp,
  type FlatState,
  flatten,
  reachable,
  statesAt,
} from './flat-mdp.js';

/** An action, or several that are taken with equal probability. Not asked in terminal states. */
export type Rule = (state: State, stepsLeft?: number) => string | readonly string[] | undefined;

/** The most roundings, relative to the largest value, that one backup is taken to add. */
const ROUNDINGS = 8;

const largest = (values: number[]) => values.reduce((most, v) => Math.max(most, Math.abs(v)), 0);

/**
 * A planner that lists every state, and shares no code with the product. States go by their
 * position in `states`. With discount 1 and no horizon, every policy must end in a terminal state.
 */
export class Oracle {
  readonly mdp: FlatMdp;
  readonly states: State[];
  readonly reachable: Set<number>;
  /** Each number of steps left that a policy can be asked about. */
  readonly stages: (number | undefined)[];
  /** The largest expected discounted count of steps, under any policy. Errors grow by this much. */
  readonly duration: number;
  /** How far this planner's own values may be off. */
  readonly error: number;
  /** By the steps left, from 0. Without a horizon there is one entry. */
  private readonly optimum: number[][];

  constructor(model: ParametricFile) {
    const mdp = (this.mdp = flatten(model));
    this.states = mdp.states.map(({ state }) => state);
    this.reachable = reachable(mdp);
    this.stages = mdp.horizon ? upTo(mdp.horizon).map((step) => step + 1) : [undefined];
    this.optimum = optimize(mdp);
    this.duration = largest(optimize(payingOne(mdp)).flat());
    const [values] = this.optimum;
    const residual = mdp.horizon ? 0 : largest(backUp(mdp, values).map((v, s) => v - values[s]));
    const size = mdp.rewardSize + largest(this.optimum.flat());
    this.error =
      (residual + (ROUNDINGS * Number.EPSILON + mdp.probabilityError) * size) * this.duration;
  }

  values(stepsLeft = this.mdp.horizon) {
    return this.optimum[stepsLeft ?? 0];
  }

  /** The optimal value of each allowed action, in the model's order. */
  actionValues(position: number, stepsLeft = this.mdp.horizon) {
    const after = this.optimum[(stepsLeft ?? 1) - 1];
    const { choices } = statesAt(this.mdp, stepsLeft)[position];
    return new Map(choices.map((choice) => [choice.action, worth(this.mdp, choice, after)]));
  }

  /** The actions that lose at most `loss`, as far as rounding can tell. */
  actionsWithin(loss: number, position: number, stepsLeft?: number) {
    const least = this.values(stepsLeft)[position] - loss - this.error;
    const good = [...this.actionValues(position, stepsLeft)].filter(([, value]) => value >= least);
    return good.map(([action]) => action);
  }

  /** The expected optimal value at the start. */
  initialValue() {
    return this.mdp.start && sum(this.mdp.start.map(([s, weight]) => weight * this.values()[s]));
  }

  /** What following a rule earns. It is asked only about `among`, which it must never leave. */
  valuesOf(
    rule: Rule,
    among: ReadonlySet<number> = new Set(this.states.keys()),
    steps = this.mdp.horizon,
  ) {
    const follow = (stepsLeft?: number) =>
      statesAt(this.mdp, stepsLeft).map(({ isTerminal, choices }, position) => {
        const state = this.states[position];
        if (isTerminal || !among.has(position)) return [];
        return [rule(state, stepsLeft)].flat().map((name) => {
          const choice = choices.find(({ action }) => action === name);
          if (!choice) throw new Error(`${name} is not allowed in ${JSON.stringify(state)}`);
          return choice;
        });
      });
    if (!this.mdp.horizon) return evaluate(this.mdp, follow());
    return this.stages
      .slice(0, steps)
      .reduce(
        (after, stepsLeft) =>
          follow(stepsLeft).map((taken, position) =>
            taken.length === 0
              ? statesAt(this.mdp, stepsLeft)[position].reward
              : sum(taken.map((choice) => worth(this.mdp, choice, after))) / taken.length,
          ),
        this.optimum[0],
      );
  }
}

function worth({ discount }: FlatMdp, { reward, next }: Choice, after: number[]) {
  return reward + discount * next.reduce((mean, to) => mean + to[1] * after[to[0]], 0);
}

function backUp(mdp: FlatMdp, after: number[], stepsLeft?: number) {
  return statesAt(mdp, stepsLeft).map(({ reward, choices }) =>
    choices.length === 0 ? reward : Math.max(...choices.map((c) => worth(mdp, c, after))),
  );
}

function payingOne(mdp: FlatMdp): FlatMdp {
  const paying = (states: FlatState[]) =>
    states.map((state) => ({
      ...state,
      reward: 1,
      choices: state.choices.map((choice) => ({ ...choice, reward: 1 })),
    }));
  const finalRewards = mdp.states.map(() => 0);
  return { ...mdp, states: paying(mdp.states), byStep: mdp.byStep?.map(paying), finalRewards };
}

/** Backward induction with a horizon, and otherwise policy iteration. */
function optimize(mdp: FlatMdp) {
  if (mdp.horizon) {
    const stages = [mdp.finalRewards];
    for (let step = 0; step < mdp.horizon; step++) stages.push(backUp(mdp, stages[step], step + 1));
    return stages;
  }
  const policy = mdp.states.map(({ choices }) => choices.slice(0, 1));
  // Rounding can make tied actions take turns for ever.
  const tried = new Set<string>();
  for (;;) {
    const values = evaluate(mdp, policy);
    const noise = 2 * Number.EPSILON * largest(values);
    mdp.states.forEach(({ choices }, position) => {
      for (const choice of choices) {
        const gain = worth(mdp, choice, values) - worth(mdp, policy[position][0], values);
        if (gain > noise) policy[position] = [choice];
      }
    });
    const key = JSON.stringify(policy.map((taken) => taken[0]?.action));
    if (tried.has(key)) return [values];
    tried.add(key);
  }
}

/** Solves `V = r + discount · P V`. The matrix is diagonally dominant, so it needs no pivoting. */
function evaluate({ states, discount }: FlatMdp, policy: Choice[][]) {
  const count = states.length;
  const rows = policy.map((taken, position) => {
    const row = new Float64Array(count + 1);
    row[position] = 1;
    if (taken.length === 0) row[count] = states[position].reward;
    for (const { reward, next } of taken) {
      row[count] += reward / taken.length;
      for (const [to, probability] of next) row[to] -= (discount * probability) / taken.length;
    }
    return row;
  });
  rows.forEach((pivot, column) => {
    if (pivot[column] < 1e-12) throw new Error('With discount 1, a policy never ends');
    for (const row of rows) {
      const factor = row[column] / pivot[column];
      if (row === pivot || factor === 0) continue;
      for (let at = column; at <= count; at++) row[at] -= factor * pivot[at];
    }
  });
  return rows.map((row, position) => row[count] / row[position]);
}
