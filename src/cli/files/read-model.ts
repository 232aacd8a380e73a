import { parseModel } from '../../formats/parse-model.js';
import { hasPolicyMark } from '../../formats/policy/layout.js';
import { ModelError } from '../../model/errors.js';
import type { Model } from '../../model/model.js';
import { type Input, readText } from './input.js';

export async function readModel(input: Input): Promise<Model> {
  const file = input.name;
  const text = await readText(input, { expected: 'a model in JSON or SPUDD', Fault: ModelError });
  if (hasPolicyMark(text)) {
    const reason = 'This is a saved policy, not a model. Ask it with "fmdp-plan query POLICY".';
    throw new ModelError(reason, { file });
  }
  return parseModel(text, { file });
}
