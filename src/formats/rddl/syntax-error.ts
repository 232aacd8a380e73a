import { ModelError } from '../../support/errors.js';
import { placeOf, type Source } from '../../support/source.js';
import { suggest } from '../../support/suggestion.js';
import { quote } from '../checks.js';

/** What the generated parser throws: the furthest that it got, and what could have come there. */
export interface Failure {
  readonly location: { readonly start: { readonly offset: number } };
  readonly expected: readonly { readonly text?: string; readonly description?: string }[];
}

export const TOKEN = /\/\/[^\r\n]*|\/\*|[?@$]?\w[\w-]*'?(?:\.\d+)?|<=>|=>|[=~<>!]=|&&|\|\||\S/gu;
const KEYWORD = /^"([a-z-]+)"$/;
const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
/** What may follow a name, and is seldom what was forgotten. */
const SELDOM_MEANT = ['"_"', `"'"`, '"."', '".."'];

const HINTS = new Map([
  ['&&', 'RDDL writes "and" as "^".'],
  ['||', 'RDDL writes "or" as "|".'],
  ['!', 'RDDL writes "not" as "~".'],
  ['!=', 'RDDL writes "not equal" as "~=".'],
  ['%', 'RDDL writes a remainder as mod[a, b].'],
  ['#', 'A comment begins with "//".'],
  ["'", "A prime goes straight after the name of a fluent, as in running'(?x)."],
]);

/** @param text What was parsed: the source, with the statements of earlier mistakes blanked. */
export function syntaxError(source: Source, text: string, failure: Failure): ModelError {
  const { offset } = failure.location.start;
  const { found, previousEnd, opener } = surroundings(text, offset);
  const choices = choicesOf(failure);
  const fault = (reason: string, at = offset): ModelError =>
    new ModelError(reason, { source, offset: at });
  const open = opener === undefined ? undefined : openBracket(source, opener);

  if (found === '/*') return fault('This comment is never closed with "*/".');
  if (found === undefined || isCutWord(source.text.slice(offset).trimEnd(), choices, !!open)) {
    const lack = open ? `${open.phrase} is never closed` : `expected ${either(choices)}`;
    return fault(`The file ends too soon: ${lack}.`, found ? offset : previousEnd);
  }

  const hint = hintFor(found, choices);
  const wantsKeyword = choices.some((choice) => KEYWORD.test(choice));
  const instead = `but found ${describe(found)}.${hint ? ` ${hint}` : ''}`;
  if (hint)
    return fault(`Expected ${choices.length > 5 ? 'a section' : either(choices)}, ${instead}`);

  if (/^[)\]]/.test(found) && open?.closer === '"}"' && !choices.includes('an expression')) {
    return fault(`This ${quote(found)} closes nothing. Expected ${either(choices)}.`);
  }
  if (choices.includes('";"') && /[\r\n]/.test(source.text.slice(previousEnd, offset))) {
    const { line } = placeOf({ source, offset });
    return fault(`Expected ";" here, before ${describe(found)} on line ${line}.`, previousEnd);
  }
  const hasEnded = choices.length === 1 || /^([;)\]}]|then|else)$/.test(found);
  if (open && choices.includes(open.closer) && hasEnded && !wantsKeyword) {
    return fault(`Expected ${open.closer} to close ${open.phrase}, ${instead}`);
  }
  return fault(`Expected ${either(choices)}, ${instead}`);
}

/** Whether all that is left of the text looks like the first part of a token. */
function isCutWord(rest: string, choices: readonly string[], isInBracket: boolean): boolean {
  if (isInBracket) return /^[^\s;)\]}]+$/.test(rest);
  return /^[-_]+$/.test(rest) || choices.some((choice) => choice.startsWith(`"${rest}`));
}

function openBracket(source: Source, offset: number): { closer: string; phrase: string } {
  const bracket = source.text[offset];
  const { line, column } = placeOf({ source, offset });
  return {
    closer: quote(CLOSERS[bracket]),
    phrase: `the "${bracket}" at line ${line}, column ${column}`,
  };
}

interface Surroundings {
  /** The token at the failure, unless the text ends there. */
  readonly found?: string;
  readonly previousEnd: number;
  /** The offset of the innermost bracket that is open. */
  readonly opener?: number;
}

function surroundings(text: string, offset: number): Surroundings {
  const openers: number[] = [];
  const tokens = new RegExp(TOKEN);
  const before = text.slice(0, offset);
  let previousEnd = 0;
  for (let token = tokens.exec(before); token; token = tokens.exec(before)) {
    const [word] = token;
    if (word === '/*') tokens.lastIndex = before.indexOf('*/', tokens.lastIndex) + 2;
    else if (!word.startsWith('//')) previousEnd = tokens.lastIndex;
    if (/^[([{]/.test(word)) openers.push(token.index);
    else if (/^[)\]}]/.test(word)) openers.pop();
  }
  tokens.lastIndex = offset;
  return { found: tokens.exec(text)?.[0], previousEnd, opener: openers.at(-1) };
}

/** In a person's words: "an expression" stands for all the ways in which one can begin. */
function choicesOf({ expected }: Failure): string[] {
  const all = expected.flatMap(({ text, description }) => description ?? (text ? quote(text) : []));
  const choices = [...new Set(all)].filter(
    (choice) => choice !== 'end of input' && !SELDOM_MEANT.includes(choice),
  );
  if (choices.includes('"switch"')) {
    return ['an expression', ...choices.filter((choice) => choice === '"}"')];
  }
  if (choices.includes('an operator')) {
    return choices.filter((choice) => choice !== '"("' && choice !== '"["');
  }
  // After a section, a semicolon is optional.
  return choices.some((choice) => KEYWORD.test(choice))
    ? choices.filter((choice) => choice !== '";"')
    : choices;
}

function hintFor(found: string, choices: readonly string[]): string | undefined {
  const keywords = choices.flatMap((choice) => KEYWORD.exec(choice)?.[1] ?? []);
  const suggestion = /^[a-z]/i.test(found) ? suggest(found, keywords) : '';
  if (suggestion.startsWith('Did you mean')) return suggestion;
  if (choices.includes('an operator')) {
    if (found === '=') return 'RDDL writes "equal" as "==".';
    if (found === '{') return 'Braces follow a name with "_", as in sum_{?x : t}, or switch (x).';
    if (found === 'then' && choices.includes('";"')) return 'There is no "if" before it.';
  }
  return HINTS.get(found);
}

function describe(token: string): string {
  if (/^[!-~]/.test(token)) return quote(token);
  const code = token.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
  return /\p{C}/u.test(token) ? `the character U+${code}` : `${quote(token)} (U+${code})`;
}

function either(choices: readonly string[]): string {
  return choices.length < 2
    ? choices[0]
    : `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`;
}
