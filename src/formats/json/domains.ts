import { ModelError } from '../../support/errors.js';
import type { Value, Variable } from '../../model/variable.js';
import { checkLimit, quote } from '../checks.js';
import { type Entry, fieldsOf, type JsonNode, typeError } from './document.js';

const DOMAINS = 'a list of labels or of numbers, "boolean", or { "min": …, "max": … }';

/** Reads the declaration of a variable or a draw. */
export function readVariable({ key: name, node }: Entry): Variable {
  if (node.value === 'boolean') return { name, values: [false, true] };
  if (Array.isArray(node.value)) return { name, values: listedValues(name, node, node.value) };
  if (node.value instanceof Map) return { name, values: rangeValues(name, node) };
  throw typeError(node, `The values of ${quote(name)}`, DOMAINS);
}

function listedValues(name: string, list: JsonNode, items: readonly JsonNode[]): Value[] {
  if (items.length === 0) throw new ModelError(`${quote(name)} needs at least one value.`, list);
  const values = new Set<Value>();
  for (const item of items) {
    const { value } = item;
    const what = `A value of ${quote(name)}`;
    if (typeof value === 'object') throw typeError(item, what, 'a label or a number');
    if (typeof value !== typeof items[0].value) {
      throw typeError(item, what, `a ${typeof items[0].value}, as its first value is`);
    }
    if (value === '')
      throw new ModelError(`A label of ${quote(name)} is empty. Give it a name.`, item);
    if (values.has(value)) {
      throw new ModelError(
        `${quote(name)} lists the value ${quote(String(value))} twice. Keep one.`,
        item,
      );
    }
    values.add(value);
  }
  if (typeof items[0].value !== 'boolean') return [...values];
  if (values.size === 1) throw typeError(list, `The values of ${quote(name)}`, '"boolean"');
  return [false, true];
}

function rangeValues(name: string, node: JsonNode): number[] {
  const fields = fieldsOf(node, `The range of ${quote(name)}`, ['min', 'max'], []);
  const [min, max] = (['min', 'max'] as const).map((key) => {
    const { value } = fields[key];
    if (typeof value === 'number' && Number.isSafeInteger(value)) return value;
    throw typeError(fields[key], `The ${key} of ${quote(name)}`, 'a whole number below 2^53');
  });
  if (min > max) {
    throw new ModelError(
      `The range of ${quote(name)} is empty: min ${min} is above max ${max}. Swap them.`,
      node,
    );
  }
  checkLimit('domainSize', max - min + 1, node);
  return Array.from({ length: max - min + 1 }, (_, index) => min + index);
}
