import { printParseErrorCode, visit } from 'jsonc-parser';
import { ModelError, NO_INFINITY } from '../../support/errors.js';
import type { Origin, Source } from '../../support/source.js';
import { nearestName } from '../../support/suggestion.js';
import { checkLimit, quote } from '../checks.js';
import { skipSpaceAndComments } from '../comments.js';

/** A JSON value, which is also the place where it stands. */
export interface JsonNode extends Origin {
  readonly value: string | number | boolean | null | JsonNode[] | Map<string, Entry>;
  /** Set for a string that stands in its source without JSON's quotes and escapes. */
  readonly isBare?: boolean;
}

/** A member of an object, placed at its key. */
export interface Entry extends Origin {
  readonly key: string;
  readonly node: JsonNode;
}

const SYNTAX_FAULTS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'Expected a JSON value or key, with any text in straight double quotes',
  InvalidNumberFormat: 'Expected a number',
  PropertyNameExpected: 'Expected a key in double quotes',
  ValueExpected: 'Expected a value',
  ColonExpected: 'Expected ":"',
  CommaExpected: 'Expected "," or a closing bracket',
  CloseBraceExpected: 'Expected "}"',
  CloseBracketExpected: 'Expected "]"',
  EndOfFileExpected: 'Expected nothing after the bracket that closes the first one',
  UnexpectedEndOfComment: 'Expected "*/" to close the comment',
  UnexpectedEndOfString: 'Expected a closing quote on the same line',
  UnexpectedEndOfNumber: 'Expected a digit to finish the number',
  InvalidUnicode: 'Expected four hexadecimal digits after \\u',
  InvalidEscapeCharacter: 'Expected a JSON escape; a backslash is written \\\\',
  InvalidCharacter: 'Expected no tab or other control character inside a string',
};

/** Takes a mistake after which reading can go on. */
export type Note = (mistake: ModelError) => void;

const stop: Note = (mistake) => {
  throw mistake;
};

/** Parses JSON that may have comments and trailing commas, and no repeated key. */
export function parseJson(source: Source, note: Note = stop): JsonNode {
  const roots: JsonNode[] = [];
  const open: (JsonNode[] | Map<string, Entry>)[] = [roots];
  let key = '';
  let keyOffset = 0;
  const add = (value: JsonNode['value'], offset: number): void => {
    const node = { source, offset, value };
    const parent = open.at(-1)!;
    if (Array.isArray(parent)) parent.push(node);
    else if (!parent.has(key)) parent.set(key, { source, offset: keyOffset, key, node });
    if (value === Infinity || value === -Infinity) {
      throw new ModelError(
        `This number is too large for floating point. Keep it below 1e308.${value < 0 ? ` ${NO_INFINITY}` : ''}`,
        node,
      );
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
          note(new ModelError(`The key ${quote(name)} is repeated. Keep one.`, { source, offset }));
        }
        [key, keyOffset] = [name, offset];
      },
      onError(code, offset, length) {
        const fault = printParseErrorCode(code);
        const expected = SYNTAX_FAULTS[fault] ?? 'Expected JSON';
        const error = syntaxError(expected, source, offset, length, open.length > 1);
        // After any other slip, what follows could only be guessed at.
        if (fault !== 'CommaExpected' || !isKeyOnNewLine(source.text, offset, length)) throw error;
        if (Array.isArray(open.at(-1))) throw error;
        note(error);
      },
    },
    { allowTrailingComma: true },
  );
  return roots[0];
}

function isKeyOnNewLine(text: string, offset: number, length: number): boolean {
  let before = offset - 1;
  while (text[before] === ' ' || text[before] === '\t') before--;
  const isKey = text[offset] === '"' && text[skipSpaceAndComments(text, offset + length)] === ':';
  return isKey && '\r\n'.includes(text[before]);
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
      return new ModelError(
        'The JSON is cut short: it ends before its brackets are closed. Get the whole file, or ' +
          'add the closing bracket or quote that is missing.',
        { source, offset: Math.min(offset, text.trimEnd().length) },
      );
    }
  }
  const token = text.slice(offset, offset + length);
  if (/^-?inf(inity)?\b/i.test(text.slice(offset, offset + 10))) {
    return new ModelError(`JSON has no infinity. ${NO_INFINITY}`, { source, offset });
  }
  const found = length === 0 ? 'the end' : quote(token.replace(/^"(.*?)"?$/s, '$1'));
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
  const { fields } = readFields(node, what, required, optional, stop);
  return fields as Record<Required, JsonNode> & Partial<Record<Optional, JsonNode>>;
}

/**
 * Like `fieldsOf`, but goes on after a mistake. A misspelt key counts as the one that was meant,
 * and `strays` are the members whose meaning cannot be guessed.
 */
export function readFields<Required extends string, Optional extends string>(
  node: JsonNode,
  what: string,
  required: readonly Required[],
  optional: readonly Optional[],
  note: Note,
): { fields: Partial<Record<Required | Optional, JsonNode>>; strays: JsonNode[] } {
  const known = [...required, ...optional];
  const fields: Partial<Record<Required | Optional, JsonNode>> = {};
  if (!(node.value instanceof Map)) {
    note(typeError(node, what, 'an object'));
    return { fields, strays: [node] };
  }
  const strays: JsonNode[] = [];
  for (const entry of node.value.values()) {
    let key = known.find((candidate) => candidate === entry.key);
    if (!key) {
      const fault = `${what} has the unknown key ${quote(entry.key)}.`;
      note(new ModelError(`${fault} ${suggestKey(entry.key, known)}`, entry));
      key = nearestName(entry.key, known);
      if (key && node.value.has(key)) key = undefined;
    }
    if (key) fields[key] = entry.node;
    else strays.push(entry.node);
  }
  const missing = required.filter((key) => !fields[key]).map(quote);
  if (missing.length > 0 && strays.length === 0) {
    const keys = missing.length > 1 ? 'keys' : 'key';
    note(new ModelError(`${what} needs the ${keys} ${missing.join(' and ')}.`, node));
  }
  return { fields, strays };
}

/** Unlike names, keys are few and hard to guess, so all are listed. */
export function suggestKey(key: string, known: readonly string[]): string {
  const nearest = nearestName(key, known);
  return `${nearest === undefined ? '' : `Did you mean "${nearest}"? `}Expected one of: ${known.join(', ')}.`;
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

/** The place of a character of a string or key. Its escapes are counted only if an error asks. */
export class PlaceInString implements Origin {
  constructor(
    private readonly string: Origin & { readonly isBare?: boolean },
    private readonly index: number,
  ) {}

  get source(): Source {
    return this.string.source;
  }

  get offset(): number {
    const { source, offset, isBare } = this.string;
    if (isBare || source.text[offset] !== '"') return offset + this.index;
    let at = offset + 1;
    for (let left = this.index; left > 0; left--) {
      if (source.text[at] !== '\\') at++;
      else at += source.text[at + 1] === 'u' ? 6 : 2;
    }
    return at;
  }
}
