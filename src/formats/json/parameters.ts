import type { ParameterValue } from '../../model/parts.js';
import type { Value } from '../../model/variable.js';
import { OptionError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { suggest } from '../../support/suggestion.js';
import { parseDecimal, quote } from '../checks.js';
import { entriesOf, type JsonNode, typeError } from './document.js';

export type Parameters = Readonly<Record<string, ParameterValue>>;
export type Table = Exclude<ParameterValue, Value>;

export interface ParameterOptions {
  /** These replace the model's own `parameters`. */
  readonly parameters?: Parameters;
}

const PARAMETER = 'a number, a boolean, a label, or a list or an object of them';

export function isTable(value: ParameterValue): value is Table {
  return typeof value === 'object';
}

export function isList(value: ParameterValue): value is readonly ParameterValue[] {
  return Array.isArray(value);
}

/** For a place that takes a number: spreadsheets write numbers in quotes, and a map has digits. */
export function asNumber<T>(value: T): T | number {
  return typeof value === 'string' ? (parseDecimal(value) ?? value) : value;
}

/** The members of `parameters`, or of a file of data. */
export function readParameters(section: JsonNode | undefined, what: string): Parameters {
  return Object.fromEntries(
    entriesOf(section, what).map(({ key, node }) => [key, parameterIn(node)]),
  );
}

/** Each replacement must be for a parameter that is there, and of the same kind. */
export function withReplacements(
  own: Parameters,
  replacements: Parameters = {},
  file?: string,
): Parameters {
  if (kindName(replacements) !== 'an object')
    throw new OptionError('parameters must be an object of values by name.');
  const given = Object.entries(replacements)
    .filter(([, value]) => value !== undefined)
    .map(
      ([name, value]) => [name, typeof own[name] === 'number' ? asNumber(value) : value] as const,
    );
  for (const [name, value] of given) {
    if (!Object.hasOwn(own, name)) {
      throw new OptionError(
        `The model has no parameter ${quote(name)} to set. ${suggest(name, Object.keys(own))}`,
        { file },
      );
    }
    const fault = faultIn(value, 0);
    if (fault)
      throw new OptionError(`The parameter ${quote(name)} must be ${PARAMETER}, not ${fault}.`, {
        file,
      });
    if (kindName(value) !== kindName(own[name])) {
      const found = isTable(value) ? kindName(value) : JSON.stringify(value);
      throw new OptionError(
        `The parameter ${quote(name)} must be ${kindName(own[name])}, as it is in the model, not ${found}.`,
        { file },
      );
    }
  }
  // A copy, since the caller may change its own. Not every host has structuredClone.
  return { ...own, ...(JSON.parse(JSON.stringify(Object.fromEntries(given))) as Parameters) };
}

/** The strings and keys that can stand for labels, and apart from them the strings' characters. */
export function labelsIn(parameters: Parameters): { words: Set<string>; characters: Set<string> } {
  const [words, characters] = [new Set<string>(), new Set<string>()];
  const visit = (value: ParameterValue): void => {
    if (typeof value === 'string' && !words.has(value)) {
      words.add(value);
      for (const character of value) characters.add(character);
    } else if (isList(value)) value.forEach(visit);
    else if (isTable(value)) {
      for (const [key, member] of Object.entries(value)) {
        visit(member);
        if (parseDecimal(key) === undefined) visit(key);
      }
    }
  };
  Object.values(parameters).forEach(visit);
  return { words, characters };
}

export function stringsIn(value: ParameterValue): string[] {
  if (isTable(value)) return Object.values(value).flatMap(stringsIn);
  return typeof value === 'string' ? [value] : [];
}

export function kindName(value: ParameterValue): string {
  if (value === null) return 'null';
  if (isTable(value)) return isList(value) ? 'a list' : 'an object';
  return typeof value === 'string' ? 'a label' : `a ${typeof value}`;
}

export function parameterIn(node: JsonNode): ParameterValue {
  const { value } = node;
  if (value === null) throw typeError(node, 'A parameter', PARAMETER);
  if (Array.isArray(value)) return value.map(parameterIn);
  return value instanceof Map ? readParameters(node, 'A parameter') : value;
}

/** What is in a program's value that a file could not hold. */
function faultIn(value: unknown, depth: number): string | undefined {
  if (typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value))
    return undefined;
  if (depth > LIMITS.nesting) return 'something nested without end';
  const isPlain =
    Array.isArray(value) || Object.prototype.toString.call(value) === '[object Object]';
  if (!isPlain)
    return typeof value === 'number' || !value
      ? String(value)
      : Object.prototype.toString.call(value);
  for (const member of Array.isArray(value) ? value : Object.values(value as object)) {
    const fault = faultIn(member, depth + 1);
    if (fault) return fault;
  }
  return undefined;
}
