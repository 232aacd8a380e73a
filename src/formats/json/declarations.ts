import { ModelError } from '../../support/errors.js';
import type { Mistakes } from '../../support/mistakes.js';
import { Signature } from '../../model/signature.js';
import type { Variable } from '../../model/variable.js';
import { quote, VariableTally } from '../checks.js';
import { entriesOf, type Entry, type JsonNode } from './document.js';
import { readVariable } from './domains.js';
import { Names } from './names.js';

const KINDS = { variables: 'variable', draws: 'draw', define: 'definition' } as const;
type Section = keyof typeof KINDS;

/**
 * Undefined if so much is wrong that no name could be told from a slip.
 * @param strays Sections under unknown keys, which may have been meant to declare names.
 */
export function declareNames(
  sections: Partial<Record<Section, JsonNode>>,
  strays: readonly JsonNode[],
  mistakes: Mistakes,
): Names | undefined {
  const unread = new Set<string>();
  const passOver = ({ key, node: { value } }: Entry): void => {
    unread.add(key);
    for (const item of Array.isArray(value) ? value : []) {
      if (typeof item.value === 'string') unread.add(item.value);
    }
  };
  for (const { value } of strays) if (value instanceof Map) value.forEach(passOver);

  const clashes = new Set<string>();
  const kinds = new Map<string, string>();
  const declare = (section: Section): Entry[] | undefined =>
    namedEntries(sections[section], section, mistakes)?.filter((entry) => {
      const earlier = kinds.get(entry.key);
      if (!earlier) return kinds.set(entry.key, KINDS[section]);
      const fault = `${quote(entry.key)} is the name of both a ${earlier} and a ${KINDS[section]}.`;
      mistakes.add(new ModelError(`${fault} Rename one.`, entry));
      passOver(entry);
      clashes.add(entry.key);
      return false;
    });
  const [variables, draws, definitions] = (['variables', 'draws', 'define'] as const).map(declare);
  if (!sections.variables || !variables || !draws || !definitions) return undefined;
  if (variables.length === 0) {
    throw new ModelError('A model needs at least one variable.', sections.variables);
  }

  const tally = new VariableTally();
  const read = (entry: Entry): Variable[] => {
    const variable = mistakes.attempt(() => readVariable(entry));
    if (variable) tally.add(variable, entry);
    if (variable && !clashes.has(entry.key)) return [variable];
    passOver(entry);
    return [];
  };
  const signature = new Signature(variables.flatMap(read), draws.flatMap(read));
  return new Names(signature, definitions, unread);
}

/** The members of a section; undefined if it is no object. */
export function namedEntries(
  node: JsonNode | undefined,
  key: string,
  mistakes: Mistakes,
): Entry[] | undefined {
  const entries = mistakes.attempt(() => entriesOf(node, `"${key}"`));
  const nameless = entries?.find((entry) => entry.key === '');
  if (nameless) mistakes.add(new ModelError(`A name in "${key}" is empty. Give it one.`, nameless));
  return entries;
}
