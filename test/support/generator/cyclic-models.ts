import type { Move, Process } from '../oracle/every-policy.js';
import { dot, Rational, sumOf } from '../oracle/rational.js';
import { Tape, tapes } from './tape.js';

// Small models for discount 1. Most moves are certain and most rewards are 0 or 1 in size, so free
// cycles, traps, periods, ties and several recurrent classes are common.

const { ZERO, ONE } = Rational;
const SHAPES = [[2], [3], [4], [5], [6], [2, 2], [2, 3], [3, 2], [2, 2, 2]];
/** What an action may pay for each variable. */
const PAYMENTS = [[0], [-1], [0, 0, -1, -2], [0, 0, 0, 1], [0, -1, -1, 1, 0, -3, 2]];

export interface CyclicModel {
  /** What `defineModel` takes. */
  readonly file: object;
  readonly states: Record<string, number>[];
  readonly process: Process;
  readonly start?: number;
}

/** A function of some variables, both for the oracle and as a formula. */
interface Lookup<T> {
  readonly formula: string;
  at(state: number[]): T;
}

class Builder {
  private readonly sizes: number[];
  private readonly states: number[][];
  private readonly parameters: Record<string, unknown> = {};

  constructor(
    private readonly tape: Tape,
    private readonly rarest: number,
  ) {
    this.sizes = tape.pick(SHAPES);
    this.states = this.sizes.reduce<number[][]>(
      (partial, size) => partial.flatMap((state) => times(size, (value) => [...state, value])),
      [[]],
    );
  }

  build(): CyclicModel {
    const { tape, sizes, states } = this;
    const all = [...sizes.keys()];
    const payments = tape.pick(PAYMENTS);
    // Paying for each change of a potential makes the gains and losses of a cycle cancel.
    const isShaped = tape.oneIn(3);
    const potentials = sizes.map((size) =>
      times(size, () => Rational.of(isShaped ? tape.pick([0, 10, -7, 3]) : 0, 10)),
    );
    const hasEnds = !tape.oneIn(5);
    const isLast = (state: number[]) => state.every((value, at) => value === sizes[at] - 1);
    const ends = this.lookup(all, (state) => hasEnds && (isLast(state) || tape.oneIn(6)));
    const prize = this.lookup(all, (state) =>
      Rational.of(ends.at(state) ? tape.pick([0, 1, -1, 5]) : 0),
    );
    const actions = times(
      1 + tape.below(states.length > 5 ? 2 : 3) + Number(states.length < 4),
      (at) => ({
        name: `a${at}`,
        when: this.lookup(all, () => at === 0 || !tape.oneIn(4)),
        parts: all.map((variable) => this.part(variable, payments, potentials[variable])),
      }),
    );
    const start = tape.oneIn(3) ? 0 : undefined;
    const named = <T>(values: T[]) =>
      Object.fromEntries(values.map((value, at) => [`x${at}`, value]));
    const file = {
      parameters: this.parameters,
      variables: named(sizes.map((size) => ({ min: 0, max: size - 1 }))),
      actions: Object.fromEntries(
        actions.map(({ name, when, parts }) => [
          name,
          {
            when: when.formula,
            effects: named(parts.map(({ chances }) => ({ chance: chances.formula }))),
            reward: parts.map(({ reward }) => reward.formula).join(' + '),
          },
        ]),
      ),
      reward: prize.formula,
      terminal: ends.formula,
      ...(start !== undefined && { initial: named(states[start]) }),
      discount: 1,
    };
    const process = states.map((state): Move[] => {
      if (ends.at(state)) return [{ reward: prize.at(state), chances: states.map(() => ZERO) }];
      return actions
        .filter(({ when }) => when.at(state))
        .map(({ name, parts }) => ({
          action: name,
          reward: sumOf(parts.map(({ reward }) => reward.at(state))),
          chances: states.map((next) =>
            parts.reduce(
              (product, { chances }, at) => product.times(chances.at(state)[next[at]]),
              ONE,
            ),
          ),
        }));
    });
    return { file, states: states.map(named), process, start };
  }

  /** What an action does to one variable, and pays for it. */
  private part(variable: number, payments: number[], potential: Rational[]) {
    const { tape, sizes } = this;
    const parents = [...new Set([variable, tape.below(sizes.length)])];
    const isIdle = tape.oneIn(5);
    const chances = this.lookup(parents, (state) =>
      isIdle
        ? times(sizes[variable], (value) => (value === state[variable] ? ONE : ZERO))
        : this.lottery(sizes[variable]),
    );
    const reward = this.lookup(parents, (state) =>
      Rational.of(tape.pick(payments))
        .plus(potential[state[variable]])
        .minus(dot(chances.at(state), potential)),
    );
    return { chances, reward };
  }

  private lottery(size: number) {
    const { tape } = this;
    const chances = times(size, () => ZERO);
    const add = (value: number, chance: Rational) => (chances[value] = chances[value].plus(chance));
    for (let more = tape.pick([0, 0, 1, 1, 2]); more > 0; more--)
      add(tape.below(size), Rational.of(1, tape.pick([2, 5, this.rarest, this.rarest])));
    add(tape.below(size), ONE.minus(sumOf(chances)));
    return chances;
  }

  /** Makes an entry for each combination of some variables. */
  private lookup<T>(parents: number[], make: (state: number[]) => T): Lookup<T> {
    const nest = ([first, ...rest]: number[], state: number[]): unknown =>
      first === undefined
        ? make(state)
        : times(this.sizes[first], (value) =>
            nest(rest, Object.assign([...state], { [first]: value })),
          );
    const table = nest(parents, this.states[0]);
    const name = `t${Object.keys(this.parameters).length}`;
    this.parameters[name] = rounded(table);
    return {
      formula: name + parents.map((variable) => `[x${variable}]`).join(''),
      at: (state) =>
        parents.reduce((part, variable) => (part as unknown[])[state[variable]], table) as T,
    };
  }
}

const times = <T>(length: number, make: (at: number) => T) =>
  Array.from({ length }, (_, at) => make(at));

const rounded = (entry: unknown): unknown =>
  Array.isArray(entry) ? entry.map(rounded) : entry instanceof Rational ? entry.toNumber() : entry;

/** @param rarest One over the least chance of a variable's next value. */
export const cyclicModels = (rarest = 10) =>
  tapes(600).map((entries) => {
    const model = new Builder(new Tape(entries), rarest).build();
    return Object.assign(model, { toString: () => JSON.stringify(model.file) });
  });
