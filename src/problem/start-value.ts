import { startOrder } from '../model/dependencies.js';
import { QueryError } from '../support/errors.js';
import { Evaluator } from '../model/evaluator.js';
import type { Lottery } from '../model/lottery.js';
import type { Model } from '../model/model.js';
import type { State } from '../model/variable.js';

/** Listing more start states would take longer than most simulations. */
const MOST_STARTS = 2 ** 16;

/** The expectation over a model's start, unless its states are too many or one has no value. */
export function startValue(model: Model, valueOf: (state: State) => number): number | undefined {
  const { signature, initial } = model.parts;
  if (!initial && model.stateCount > MOST_STARTS) return undefined;
  const evaluator = new Evaluator(signature);
  const order = initial ? startOrder(signature, initial) : [...model.variables.keys()];
  const uniform = model.variables.map(({ values }) =>
    initial ? undefined : evaluator.lotteries.weighted(values.map((_, index) => [index, 1])),
  );
  const lotteryOf = (variable: number): Lottery =>
    uniform[variable] ?? evaluator.lottery(initial![variable].formula, variable);

  let sum = 0;
  /** @param width The number of starts, if all branches are as wide as this one. */
  const visit = (depth: number, chance: number, width: number): boolean => {
    if (width > MOST_STARTS) return false;
    if (depth === order.length) {
      sum += chance * valueOf(signature.space.decode(evaluator.slots));
      return true;
    }
    const { indices, probabilities } = lotteryOf(order[depth]);
    return indices.every((index, i) => {
      evaluator.set(order[depth], index);
      return visit(depth + 1, chance * probabilities[i], width * indices.length);
    });
  };
  try {
    return visit(0, 1, 1) ? sum : undefined;
  } catch (error) {
    if (error instanceof QueryError) return undefined;
    throw error;
  }
}
