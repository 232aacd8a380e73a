import { parseModel } from '../formats/parse-model.js';
import { hasPolicyMark } from '../formats/policy/layout.js';
import { FORMATS, type ReadOptions, titlesOf } from '../formats/registry.js';
import { ModelError } from '../support/errors.js';
import type { Model } from '../model/model.js';
import { type Input, readText } from './input.js';

export async function readModel(
  inputs: readonly Input[],
  options: ReadOptions = {},
): Promise<Model> {
  return (await modelReader(inputs))(options);
}

/** Reads the inputs once, for any number of models. */
export async function modelReader(
  inputs: readonly Input[],
): Promise<(options: ReadOptions) => Model> {
  const texts: string[] = [];
  for (const input of inputs) {
    const text = await readText(input, {
      expected: `a model in ${titlesOf(FORMATS.all)}`,
      Fault: ModelError,
    });
    if (hasPolicyMark(text)) {
      const reason = 'This is a saved policy, not a model. Ask it with "fmdp-plan query POLICY".';
      throw new ModelError(reason, { file: input.name });
    }
    texts.push(text);
  }
  return (options) => parseModel(texts, { ...options, file: inputs.map(({ name }) => name) });
}
