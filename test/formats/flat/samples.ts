import { expect } from 'vitest';
import { FmdpError, type Model, parseModel, plan } from '../../../src/index.js';

/**
 * At discount 0.9 it is best to run when good and repair when worn. Then g = 10 + 0.9(0.8g + 0.2w)
 * and w = −5 + 0.9g, so g = 9.1 / 0.118.
 */
export const WEAR = `state,action,next_state,probability,reward
good,run,good,0.8,10
good,run,worn,0.2,10
worn,run,worn,0.5,4
worn,run,scrap,0.5,-20
worn,repair,good,1,-5
`;
export const GOOD = 9.1 / 0.118;

/** The same with numbers: state 0 is good, and action 0 is run. */
export const WEAR_ARRAYS = `{
  "P": [[[0.8, 0.2, 0], [0, 0.5, 0.5], [0, 0, 1]],
        [[0, 0, 0], [1, 0, 0], [0, 0, 1]]],
  "R": [[10, -Infinity], [-8, -5], [-Infinity, -Infinity]],
  "discount": 0.9
}`;

export const WEAR_GYMNASIUM = `{
  "0": {"0": [[0.8, 0, 10, false], [0.2, 1, 10, false]]},
  "1": {"0": [[0.5, 1, 4, false], [0.5, 2, -20, true]], "1": [[1.0, 0, -5, false]]},
  "2": {"0": [[1.0, 2, 0, true]], "1": [[1.0, 2, 0, true]]}
}`;

export function valueOf(model: Model | string, state: string | number, options = {}) {
  const read = typeof model === 'string' ? parseModel(model) : model;
  return plan(read, { epsilon: 1e-8, ...options }).policy.value({ state });
}

/** The message, which begins with the line and the column. */
export function refusalOf(text: string, options = {}) {
  try {
    parseModel(text, { file: 'f', ...options });
  } catch (error) {
    expect(error).toBeInstanceOf(FmdpError);
    return (error as FmdpError).message;
  }
  return expect.unreachable('The text was accepted.');
}
