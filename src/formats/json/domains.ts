import type { Value, Variable } from '../../model/variable.js';
import { ModelError } from '../../support/errors.js';
import { nearestName } from '../../support/suggestion.js';
import { checkLimit, quote } from '../checks.js';
import type { Constants } from './constants.js';
import { fieldsOf, type JsonNode, typeError } from './document.js';
import type { Member, Scope } from './names.js';
import { isList, isTable } from './parameters.js';

const DOMAINS =
  'a list of labels or of numbers, the name of one in "parameters", "boolean", or { "min": …, "max": … }';

/** The slack in whether a range's steps reach its `max`. */
const STEP_SLACK = 1e-9;

/** Reads the declaration of a variable, a draw or a choice. Undefined after noting a mistake. */
export function readVariable(
  { key: name, node, scope }: Member,
  constants: Constants,
): Variable | undefined {
  const { value } = node;
  const isBoolean =
    typeof value === 'string' &&
    value.toLowerCase() === 'boolean' &&
    !constants.mentions(value, scope);
  if (value === 'boolean' || isBoolean) return { name, values: [false, true] };
  if (Array.isArray(value)) return { name, values: listedValues(name, node, value) };
  if (value instanceof Map) {
    const values = rangeValues(name, node, constants, scope);
    return values && { name, values };
  }
  if (typeof value === 'string' && constants.mentions(value, scope)) {
    const list = constants.value(node, scope);
    if (list === undefined) return undefined;
    if (isList(list) && !list.some(isTable)) {
      return {
        name,
        values: listedValues(
          name,
          node,
          list.map((item) => ({ ...node, value: item as Value })),
        ),
      };
    }
  }
  const { reason } = typeError(node, `The values of ${quote(name)}`, DOMAINS);
  const meant = typeof value === 'string' && nearestName(value, Object.keys(constants.parameters));
  throw new ModelError(
    meant && meant !== value ? `${reason} Did you mean ${quote(meant)}?` : reason,
    node,
  );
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
  if (typeof items[0].value === 'boolean' && values.size === 1)
    throw typeError(list, `The values of ${quote(name)}`, '"boolean"');
  return [...values];
}

function rangeValues(
  name: string,
  node: JsonNode,
  constants: Constants,
  scope?: Scope,
): number[] | undefined {
  const fields = fieldsOf(node, `The range of ${quote(name)}`, ['min', 'max'], ['step']);
  const [min, max, step] = (['min', 'max', 'step'] as const).map((key) => {
    const field = fields[key];
    if (!field) return 1;
    const what = `The ${key} of ${quote(name)}`;
    const expected =
      key === 'step' ? 'a number above 0' : fields.step ? 'a number' : 'a whole number below 2^53';
    const value = constants.number(field, what, scope, expected);
    const fits = key === 'step' ? value! > 0 : fields.step || Number.isSafeInteger(value);
    if (value === undefined || fits) return value;
    throw typeError({ ...field, value }, what, expected);
  });
  if (min === undefined || max === undefined || step === undefined) return undefined;
  if (min > max) {
    throw new ModelError(
      `The range of ${quote(name)} is empty: min ${min} is above max ${max}. Swap them.`,
      node,
    );
  }
  const length = Math.floor((max - min) / step + STEP_SLACK) + 1;
  checkLimit('domainSize', length, node);
  const isWhole = Number.isInteger(min) && Number.isInteger(step);
  // 0.1 + 2 · 0.1 must be the 0.3 that people write.
  const decimals = Math.min(
    100,
    Math.max(0, 14 - Math.ceil(Math.log10(Math.max(Math.abs(min), Math.abs(max), step)))),
  );
  const values = Array.from({ length }, (_, at) => {
    const value = min + at * step;
    if (isWhole) return value;
    const digits = value.toFixed(decimals);
    // Thirds have no short decimals, and keep all their digits.
    return digits.endsWith('00') || Number(digits) === value ? Number(digits) + 0 : value;
  });
  if (new Set(values).size === length) return values;
  throw new ModelError(
    `The step of ${quote(name)} is too small for floating point. Use a larger one.`,
    node,
  );
}
