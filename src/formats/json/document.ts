import { printParseErrorCode, visit } from 'jsonc-parser';
import { ModelError } from '../../model/errors.js';
import type { Origin, Source } from '../../model/source.js';
import { suggest } from '../../model/suggestion.js';
import { checkLimit, quote } from '../checks.js';
import { skipSpaceAndComments } from '../comments.js';

/** A JSON value, which is also the place where it stands. */
export interface JsonNode extends Origin {
  readonly value: string | number | boolean | null | JsonNode[] | Map<string, Entry>;
}

/** A member of an object, placed at its key. */
export interface Entry extends Origin {
  readonly key: string;
  readonly node: JsonNode;
}

const SYNTAX_FAULTS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'Expected a JSON value or key; text goes in straight double quotes',
  InvalidNumberFormat: 'Expected a number',
  PropertyNameExpected: 'Expected a key in double quotes',
  ValueExpected: 'Expected a value',
  ColonExpected: 'Expected ":"',
  CommaExpected: 'Expected "," or a closing bracket',
  CloseBraceExpected: 'Expected "}"',
  CloseBracketExpected: 'Expected "]"',
  EndOfFileExpected: 'Expected nothing after the last closing bracket',
  UnexpectedEndOfComment: 'Expected "*/" to close the comment',
  UnexpectedEndOfString: 'Expected a closing quote on the same line',
  UnexpectedEndOfNumber: 'Expected a digit to finish the number',
  InvalidUnicode: 'Expected four hexadecimal digits after \\u',
  InvalidEscapeCharacter: 'Expected a JSON escape; a backslash is written \\\\',
  InvalidCharacter: 'Expected no tab or other control character inside a string',
};

/** Parses JSON that may have comments and trailing commas, and no repeated key. */
export function parseJson(source: Source): JsonNode {
  const roots: JsonNode[] = [];
  const open: (JsonNode[] | Map<string, Entry>)[] = [roots];
  let key = '';
  let keyOffset = 0;
  const add = (value: JsonNode['value'], offset: number): void => {
    const node = { source, offset, value };
    const parent = open.at(-1)!;
    if (Array.isArray(parent)) parent.push(node);
    else parent.set(key, { source, offset: keyOffset, key, node });
    if (value === Infinity || value === -Infinity) {
      throw new ModelError('This number is too large for floating point.', node);
    }
    if (typeof value !== 'object' || value === null) return;
    checkLimit('nesting', open.length, node);
    open.push(value);
  };
  visit(
    source.text,
    {
      onObjectBegin: (offset) => add(new Map(), offset),
      onArrayBegin: (offset) => add([], offset),
      onLiteralValue: add,
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(name, offset) {
        if ((open.at(-1) as Map<string, Entry>).has(name)) {
          throw new ModelError(`The key ${quote(name)} is repeated. Keep one.`, { source, offset });
        }
        [key, keyOffset] = [name, offset];
      },
      onError(code, offset, length) {
        const expected = SYNTAX_FAULTS[printParseErrorCode(code)] ?? 'Expected JSON';
        throw syntaxError(expected, source, offset, length, open.length > 1);
      },
    },
    { allowTrailingComma: true },
  );
  return roots[0];
}

function syntaxError(
  expected: string,
  source: Source,
  offset: number,
  length: number,
  isOpen: boolean,
): ModelError {
  const { text } = source;
  if (isOpen && skipSpaceAndComments(text, offset + length) >= text.length) {
    const isBracket = /^[\]}]$/.test(text.slice(offset, offset + length));
    if (!isBracket) {
      return new ModelError('The JSON is cut short: it ends before its brackets are closed.', {
        source,
        offset: Math.min(offset, text.trimEnd().length),
      });
    }
  }
  const found = quote(text.slice(offset, offset + length));
  return new ModelError(`${expected}, but found ${found}.`, { source, offset });
}

/** @param what The subject of the error's sentence. */
export function typeError(node: JsonNode, what: string, expected: string): ModelError {
  const { value } = node;
  let found = typeof value === 'string' ? quote(value) : String(value);
  if (value instanceof Map) found = 'an object';
  if (Array.isArray(value)) found = 'a list';
  return new ModelError(`${what} must be ${expected}, not ${found}.`, node);
}

/** The members of an object whose keys are the user's names. An absent object has none. */
export function entriesOf(node: JsonNode | undefined, what: string): Entry[] {
  if (node === undefined) return [];
  if (!(node.value instanceof Map)) throw typeError(node, what, 'an object');
  return [...node.value.values()];
}

/** The members of an object whose keys are fixed. */
export function fieldsOf<Required extends string, Optional extends string>(
  node: JsonNode,
  what: string,
  required: readonly Required[],
  optional: readonly Optional[],
): Record<Required, JsonNode> & Partial<Record<Optional, JsonNode>> {
  const known: readonly string[] = [...required, ...optional];
  const fields: Record<string, JsonNode> = {};
  for (const entry of entriesOf(node, what)) {
    if (!known.includes(entry.key)) {
      throw new ModelError(
        `${what} has the unknown key ${quote(entry.key)}. ${suggest(entry.key, known)}`,
        entry,
      );
    }
    fields[entry.key] = entry.node;
  }
  const missing = required.find((key) => !(key in fields));
  if (missing) throw new ModelError(`${what} needs the key "${missing}".`, node);
  return fields as Record<Required, JsonNode> & Partial<Record<Optional, JsonNode>>;
}

/** The member of an object; undefined if there is none, or the node is no object. */
export function memberOf(node: JsonNode, key: string): JsonNode | undefined {
  return node.value instanceof Map ? node.value.get(key)?.node : undefined;
}

export function textOf(node: JsonNode | undefined, what: string): string | undefined {
  if (node === undefined) return undefined;
  if (typeof node.value !== 'string') throw typeError(node, what, 'a string');
  return node.value;
}

export function numberOf(node: JsonNode, what: string): number {
  if (typeof node.value !== 'number') throw typeError(node, what, 'a number');
  return node.value;
}

/** The place alone, which does not keep the parsed document alive. */
export function originOf({ source, offset }: Origin): Origin {
  return { source, offset };
}
