import type { Model } from '../model/model.js';
import { readModel } from './files/read-model.js';
import { inputAt } from './inputs.js';
import { tell } from './standard-streams.js';

/** Reads the model that a command names, and shows its warnings. */
export async function modelAt(path: string): Promise<Model> {
  const model = await readModel(inputAt(path));
  tell(model.warnings.map((warning) => `warning: ${warning}`));
  return model;
}
