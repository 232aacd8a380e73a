// Arrays of millions of numbers are read as plain values, and a place is found only for an error.
import { createScanner, parse } from 'jsonc-parser';
import { ModelError, type Whereabouts } from '../../support/errors.js';
import type { Source } from '../../support/source.js';
import { quote } from '../checks.js';
import { skipSpaceAndComments } from '../comments.js';
import { parseJson } from '../json/document.js';
import { parseInfinity } from './transitions.js';

export type Path = readonly (string | number)[];
export type Locator = (path: Path) => Whereabouts;

const STRING_OR_INFINITY = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"(\s*:)?|\bInfinity\b/g;

/** Reads what a model file may be written in, and Python's `Infinity` too. */
export function readPlainJson(source: Source): { value: unknown; placeOf: Locator } {
  let keys = 0;
  // Both spellings keep every offset.
  const withInfinityAs = (number: string): string =>
    source.text.replace(STRING_OR_INFINITY, (token, colon) => {
      if (colon) keys++;
      return token[0] === '"' ? token : number.padEnd(token.length);
    });
  const text = withInfinityAs('1e999');
  let value = strictlyParsed(text);
  if (value === undefined || countKeys(value) !== keys) {
    // It has comments, or a mistake or a repeated key, which this explains.
    parseJson({ ...source, text: withInfinityAs('1') });
    value = parse(text, [], { allowTrailingComma: true });
  }
  const offsetOf = offsetFinder(text);
  return {
    value,
    placeOf: (path) => ({ source, offset: offsetOf(path) }),
  };
}

/** @param path To the value, which the message spells as Python would. */
export function valueError(
  path: Path,
  expected: string,
  value: unknown,
  placeOf: Locator,
): ModelError {
  const [name, ...indices] = path;
  const subject = `${name}${indices.map((index) => `[${index}]`).join('')}`;
  let found = typeof value === 'string' ? quote(value) : String(value);
  if (isList(value)) found = `a list of ${value.length}`;
  else if (isObject(value)) found = 'an object';
  return new ModelError(`${subject} must be ${expected}, not ${found}.`, placeOf(path));
}

export const A_REWARD = 'a number, or -Infinity to forbid the action';

/** Undefined for what is no reward. */
export function rewardIn(value: unknown): number | undefined {
  const reward = typeof value === 'string' ? parseInfinity(value) : value;
  return typeof reward === 'number' && reward < Infinity ? reward : undefined;
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

export function isObject(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !isList(value);
}

function strictlyParsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function countKeys(root: unknown): number {
  let count = 0;
  for (const open = [root]; open.length > 0;) {
    const value = open.pop();
    const members: unknown[] = Array.isArray(value) ? value : Object.values(value ?? {});
    if (isObject(value)) count += members.length;
    for (const member of members) if (typeof member === 'object') open.push(member);
  }
  return count;
}

/** Remembers each list and object that it has gone through, since there may be many mistakes. */
function offsetFinder(text: string): (path: Path) => number {
  const known = new Map<number, ReadonlyMap<string, number>>();
  return (path) =>
    path.reduce<number>(
      (offset, key) => {
        if (!known.has(offset)) known.set(offset, membersAt(text, offset));
        return known.get(offset)!.get(String(key)) ?? offset;
      },
      skipSpaceAndComments(text, 0),
    );
}

/** The offset of each value in the list or object at `start`, by its index or key. */
function membersAt(text: string, start: number): Map<string, number> {
  const members = new Map<string, number>();
  const scanner = createScanner(text, true);
  scanner.setPosition(start + 1);
  let key: string | undefined;
  for (let depth = 0; depth >= 0 && scanner.getPosition() < text.length;) {
    scanner.scan();
    const offset = scanner.getTokenOffset();
    const first = text[offset];
    if (first === ']' || first === '}') depth--;
    else if (depth === 0 && first !== ',' && first !== ':') {
      if (text[start] === '{' && key === undefined) key = scanner.getTokenValue();
      else {
        members.set(key ?? String(members.size), offset);
        key = undefined;
      }
    }
    if (first === '[' || first === '{') depth++;
  }
  return members;
}
