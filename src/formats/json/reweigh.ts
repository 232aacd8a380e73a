import { applyEdits, type JSONPath, modify } from 'jsonc-parser';
import type { Model } from '../../model/model.js';
import { Mistakes } from '../../support/mistakes.js';
import { Constants } from './constants.js';
import { memberOf, parseJson } from './document.js';
import { readParameters } from './parameters.js';
import { modelToJson } from './writer.js';

/**
 * The JSON that a model was read from, comments and all, with the weights and the parameters that it
 * has now. A family of goals has one weight in its text, so such a model is written anew.
 */
export function withWeights(model: Model): string {
  const { goals, parameters = {} } = model.parts;
  const source = goals[0]?.reward.origin?.source;
  if (!source || source.keyPathAt) return modelToJson(model);
  const root = parseJson(source);
  const written = goals.map(({ name }) => memberOf(memberOf(root, 'goals')!, name));
  if (written.includes(undefined)) return modelToJson(model);

  let { text } = source;
  const update = (path: JSONPath, old: unknown, value: unknown): void => {
    if (JSON.stringify(old) === JSON.stringify(value)) return;
    text = applyEdits(text, modify(text, path, value, {}));
  };
  const own = readParameters(memberOf(root, 'parameters'), '"parameters"');
  for (const name of Object.keys(own)) update(['parameters', name], own[name], parameters[name]);
  const constants = new Constants(parameters, new Mistakes());
  goals.forEach(({ name, weight }, at) => {
    const node = memberOf(written[at]!, 'weight');
    update(['goals', name, 'weight'], node ? constants.number(node, 'A weight') : 1, weight);
  });
  return text;
}
