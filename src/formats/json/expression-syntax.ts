import { checkLimit, quote } from '../checks.js';
import type { Origin } from '../../support/source.js';

export const CHAINED = ['+', '*', '&&', '||'] as const;
const PAIRED = ['/', '%', '==', '!=', '<', '<=', '>', '>='] as const;

const REPLACEMENTS = new Map([
  ['=', '=='],
  ['===', '=='],
  ['!==', '!='],
  ['&', '&&'],
  ['and', '&&'],
  ['|', '||'],
  ['or', '||'],
  ['not', '!'],
  ['~', '!'],
  ['^', 'pow(a, b)'],
  ['**', 'pow(a, b)'],
  ['–', '-'],
  ['−', '-'],
  ['×', '*'],
  ['≤', '<='],
  ['≥', '>='],
  ['≠', '!='],
]);

const TOKEN =
  /('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+]?\d+)?|[\w$\u0080-\uffff]+)|\.\.|[=!]==|\*\*|&&|\|\||[<>=!]=|\S/gs;
const PUNCTUATION = new Set([...CHAINED, ...PAIRED, '-', '!', '?', ':', '(', ')', '[', ']', ',']);
/** These split an argument in two. jsep knows none of them, so each becomes an argument itself. */
export const MARKS = new Map([
  ['in', '$in'],
  ['..', '$to'],
  ['=', '$is'],
]);
const CLOSERS = new Map([
  ['(', ')'],
  ['[', ']'],
]);
const PREFIXES = new Set(['+', '-', '!']);
const ORDERINGS = new Set(['<', '<=', '>', '>=']);
const LOOSER_THAN_ORDERING = new Set(['==', '!=', '&&', '||', '?', ':', ',']);
const SUMMARY = 'An expression has only names, numbers, operators and functions such as min.';

/** A name, a number or a text in quotes, and its index in the expression. */
export interface Word {
  readonly text: string;
  readonly at: number;
}

/** Throws a syntax error for the character at an index. */
export type Fail = (fault: string, at: number) => never;

/** The whole expression, or what stands in one pair of brackets. */
interface Group {
  readonly at: number;
  readonly closer?: string;
  /** Whether it holds arguments or indices. */
  readonly isCall: boolean;
  /** The indices of each `?` that waits for its `:`. */
  readonly questions: number[];
  isOrdering: boolean;
  depth: number;
}

/**
 * Checks the syntax, since jsep is a lenient parser of JavaScript, recurses without a limit and
 * keeps no positions. The outline that is left for it has `_0` for the first word, and so on, and
 * `x.at(i)` for `x[i]`.
 */
export function screen(
  text: string,
  origin: Origin,
  fail: Fail,
): { outline: string; words: Word[] } {
  const groups: Group[] = [{ at: 0, isCall: false, questions: [], isOrdering: false, depth: 0 }];
  const words: Word[] = [];
  const outline: string[] = [];
  let previous: Word = { text: '', at: 0 };
  let followsValue = false;
  let prefixes = 0;
  const checkAnswered = ({ questions }: Group): void => {
    if (questions.length > 0) fail('this "?" has no ":". Write test ? a : b.', questions.at(-1)!);
  };
  for (const { 0: token, 1: word, index: at } of text.matchAll(TOKEN)) {
    const group = groups.at(-1)!;
    const isMark: boolean = followsValue && group.isCall && MARKS.has(token);
    const isWord: boolean = word !== undefined && !isMark;
    const isSeparator = isMark || token === ',';
    const isCloser = token === ')' || token === ']';
    const opensValue = isWord || token === '!' || (token === '(' && !isName(previous.text));
    if ((!isWord && !isMark && !PUNCTUATION.has(token)) || (followsValue && opensValue)) {
      failOn({ text: token, at }, previous, opensValue, fail);
    }
    if (isCloser && token !== group.closer) {
      if (group.closer) fail(`expected "${group.closer}" before "${token}".`, at);
      fail(`"${token}" closes nothing. Remove it, or add "${token === ')' ? '(' : '['}".`, at);
    }
    if (token === '[' && !followsValue)
      fail('a list goes in "parameters", and is read by its name.', at);
    const endsEmptyCall = token === ')' && previous.text === '(' && group.isCall;
    if (!followsValue && !isWord && token !== '(' && !PREFIXES.has(token) && !endsEmptyCall) {
      fail(`expected a value before "${token}".`, at);
    }
    if (token === ',' && !group.isCall) fail('unexpected ",". A decimal number has a point.', at);
    if (isSeparator || isCloser) checkAnswered(group);
    if (token === ':' && group.questions.pop() === undefined) {
      fail('this ":" has no "?". Write test ? a : b.', at);
    }
    if (ORDERINGS.has(token)) {
      if (group.isOrdering) fail('comparisons do not chain. Write a < b && b < c.', at);
      group.isOrdering = true;
    } else if (isMark || LOOSER_THAN_ORDERING.has(token)) group.isOrdering = false;
    if (token === '?') {
      group.questions.push(at);
      group.depth++;
    } else if (isSeparator) group.depth = groups.at(-2)!.depth + 1;
    else if (CLOSERS.has(token)) {
      const depth = group.depth + 1;
      groups.push({
        at,
        closer: CLOSERS.get(token),
        isCall: followsValue,
        questions: [],
        isOrdering: false,
        depth,
      });
    } else if (isCloser) groups.pop();
    prefixes = !followsValue && PREFIXES.has(token) ? prefixes + 1 : 0;
    checkLimit('nesting', groups.at(-1)!.depth + prefixes, origin);
    followsValue = isWord || isCloser;
    previous = { text: token, at };
    if (isMark) outline.push(`, ${MARKS.get(token)} ,`);
    else if (token === '[' || token === ']') outline.push(token === '[' ? '.at (' : ')');
    else outline.push(isWord ? `_${words.push(previous) - 1}` : token);
  }
  if (previous.text === '') fail('it is empty. Write a value.', 0);
  if (!followsValue) fail(`expected a value after "${previous.text}".`, previous.at);
  const { at, closer } = groups.at(-1)!;
  if (closer) fail(`this "${text[at]}" is not closed. Add "${closer}".`, at);
  checkAnswered(groups[0]);
  return { outline: outline.join(' '), words };
}

export function isName(word: string): boolean {
  return /^[a-z_$\u0080-\uffff]/i.test(word) && word !== 'true' && word !== 'false';
}

/** For a token that is unknown, or that begins a value straight after another. */
function failOn(token: Word, previous: Word, opensValue: boolean, fail: Fail): never {
  const culprit = [token, previous].find(({ text }) => REPLACEMENTS.has(text));
  if (culprit) fail(`write ${REPLACEMENTS.get(culprit.text)} for "${culprit.text}".`, culprit.at);
  const { text, at } = token;
  if (text === "'") fail('a quote is not closed. The next value of x is next(x).', at);
  if (text === '.' && isName(previous.text))
    fail(`unexpected ".". An entry of an object is written ${previous.text}[key].`, at);
  if (text === 'in' || text === 'for')
    fail(`unexpected "${text}". A range is written as in any(i in 1..n, x == i).`, at);
  if (!opensValue) fail(`unexpected ${quote(text)}. ${SUMMARY}`, at);
  const advice = isName(text) && isName(previous.text) ? " A label with spaces goes in '…'." : '';
  return fail(`expected an operator before ${quote(text)}.${advice}`, at);
}
