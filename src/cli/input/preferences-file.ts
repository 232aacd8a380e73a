import { encodePreference, type Preference } from '../../analysis/fit/fit.js';
import { fieldsOf, memberOf, parseJson, textOf, typeError } from '../../formats/json/document.js';
import type { Model } from '../../model/model.js';
import { located, querySource } from './questions.js';
import { readState } from './states-file.js';

/** The preferences of `--preferences`, each checked against the model. */
export async function preferencesInFile(
  path: string | undefined,
  model: Model,
  horizon?: number,
): Promise<Preference[]> {
  if (path === undefined) return [];
  const root = parseJson(await querySource(path, 'a JSON array of preferences'));
  if (!Array.isArray(root.value) || root.value.length === 0) {
    throw typeError(
      root,
      'The preferences',
      'a list of at least one { "state": { … }, "action": … }',
    );
  }
  return root.value.map((node) => {
    // The flag's name is as natural a key as the library's.
    const key = memberOf(node, 'prefer') ? 'prefer' : 'action';
    const fields = fieldsOf(node, 'A preference', ['state', key], []);
    const state = readState(fields.state, model.parts.signature.space);
    const preference = { state, action: textOf(fields[key], 'The action')! };
    located(fields[key], () => encodePreference(model, preference, horizon));
    return preference;
  });
}
