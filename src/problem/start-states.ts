import { Evaluator } from '../model/evaluator.js';
import type { Problem } from './problem.js';

/** Visits the states that a problem can start in, until `visit` returns false. Tells if it got to the end. */
export function forEachStart(
  { signature, start }: Problem,
  visit: (state: Int32Array, probability: number) => boolean,
): boolean {
  const effects = [...start!];
  const evaluator = new Evaluator(signature);
  const state = evaluator.slots.subarray(0, effects.length);
  const descend = (depth: number, probability: number): boolean => {
    if (depth === effects.length) return visit(state, probability);
    const [variable, effect] = effects[depth];
    const { indices, probabilities } = evaluator.lottery(effect, variable);
    return indices.every((index, i) => {
      evaluator.set(variable, index);
      return descend(depth + 1, probability * probabilities[i]);
    });
  };
  return descend(0, 1);
}

/** The one state that a problem starts in, if there is just one. */
export function soleStart(problem: Problem): Int32Array | undefined {
  const states: Int32Array[] = [];
  forEachStart(problem, (state) => states.push(state.slice()) < 2);
  return states.length === 1 ? states[0] : undefined;
}

/** Their number, if no start value changes how many the others can take. */
export function roughStartCount({ signature, start }: Problem): number {
  const evaluator = new Evaluator(signature);
  let count = 1;
  for (const [variable, effect] of start!) {
    const { indices } = evaluator.lottery(effect, variable);
    evaluator.set(variable, indices[0]);
    count *= indices.length;
  }
  return count;
}
