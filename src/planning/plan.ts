import type { Model } from '../model/model.js';
import type { State } from '../model/variable.js';
import type { PlanOptions } from './options.js';
import type { PlanResult } from './result.js';
import { StructuredPlaner } from './structured-planer.js';

/** Finds the optimal policy, or the best one so far if a limit in the options is reached first. */
export function plan<S extends State, A extends string>(
  model: Model<S, A>,
  options: PlanOptions = {},
): PlanResult<S, A> {
  return new StructuredPlaner(model, options).run();
}
