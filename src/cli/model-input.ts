import type { Model } from '../model/model.js';
import { readModel } from './files/read-model.js';
import { requireWorker } from './host.js';
import { inputAt } from './inputs.js';
import { tell } from './standard-streams.js';

/** States times actions that are surely worth a worker. */
const MANY_CHOICES = 4096;

/** Reads the model that a command names, and shows its warnings. */
export async function modelAt(path: string): Promise<Model> {
  const model = await readModel(inputAt(path));
  // Starting over later would repeat the warnings.
  const isLarge = model.stateCount * model.actions.length > MANY_CHOICES;
  if (isLarge || model.warnings.length > 0) requireWorker();
  tell(model.warnings.map((warning) => `warning: ${warning}`));
  return model;
}
