import { UNMETERED } from '../kernel/meter.js';
import type { Model } from '../model/model.js';
import { ActionSets } from './action-sets.js';
import { problemOf } from './problem.js';
import { Survey } from './reach/survey.js';

/** Throws what planning would find before its first backup. */
export function checkPlannable(model: Model): void {
  const problem = problemOf(model);
  if (problem.actions.some(({ when }) => !when)) return;
  new Survey(problem, false, new ActionSets(problem.actions.length), UNMETERED).reach();
}
