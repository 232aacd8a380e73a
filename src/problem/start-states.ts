import { Evaluator } from '../model/evaluator.js';
import type { Formula } from '../model/formula.js';
import type { Signature } from '../model/signature.js';
import { startEffects } from '../model/dependencies.js';
import type { Model } from '../model/model.js';
import type { State } from '../model/variable.js';
import { QueryError } from '../support/errors.js';

/** Listing more start states would take longer than most simulations. */
const MOST_STARTS = 2 ** 16;

/** What is needed of a problem. */
interface Starting {
  readonly signature: Signature;
  readonly start?: ReadonlyMap<number, Formula>;
}

/**
 * Visits the states that a problem can start in: without a `start`, all states alike. Gives false
 * if it stopped early, because `visit` gave false or there seem to be more than `most`.
 */
export function forEachStart(
  { signature, start }: Starting,
  visit: (state: Int32Array, probability: number) => boolean,
  most: number = Infinity,
): boolean {
  const order = [...(start ?? signature.variables).keys()];
  const evaluator = new Evaluator(signature);
  const state = evaluator.slots.subarray(0, order.length);
  const uniform = signature.variables.map(({ values }) =>
    start ? undefined : evaluator.lotteries.weighted(values.map((_, index) => [index, 1])),
  );
  /** @param width The number of starts, if all branches are as wide as this one. */
  const descend = (depth: number, probability: number, width: number): boolean => {
    if (width > most) return false;
    if (depth === order.length) return visit(state, probability);
    const variable = order[depth];
    const { indices, probabilities } =
      uniform[variable] ?? evaluator.lottery(start!.get(variable)!, variable);
    return indices.every((index, i) => {
      evaluator.set(variable, index);
      return descend(depth + 1, probability * probabilities[i], width * indices.length);
    });
  };
  return descend(0, 1, 1);
}

/** The expectation over a model's start, unless its states are too many or one has no value. */
export function startValue(
  { parts }: Model,
  valueOf: (state: State) => number,
): number | undefined {
  const { signature } = parts;
  let sum = 0;
  const add = (state: Int32Array, probability: number): boolean => {
    sum += probability * valueOf(signature.space.decode(state));
    return true;
  };
  try {
    return forEachStart({ signature, start: startEffects(parts) }, add, MOST_STARTS)
      ? sum
      : undefined;
  } catch (error) {
    if (error instanceof QueryError) return undefined;
    throw error;
  }
}

/** The one state that a problem starts in, if there is just one. */
export function soleStart(problem: Starting): Int32Array | undefined {
  const states: Int32Array[] = [];
  forEachStart(problem, (state) => states.push(state.slice()) < 2);
  return states.length === 1 ? states[0] : undefined;
}

/** Their number, if no start value changes how many the others can take. */
export function roughStartCount({ signature, start }: Starting): number {
  const evaluator = new Evaluator(signature);
  let count = 1;
  for (const [variable, effect] of start!) {
    const { indices } = evaluator.lottery(effect, variable);
    evaluator.set(variable, indices[0]);
    count *= indices.length;
  }
  return count;
}
