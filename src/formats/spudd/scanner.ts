import { ModelError } from '../../support/errors.js';
import type { Origin, Source } from '../../support/source.js';
import { parseDecimal, quote } from '../checks.js';
import { skipSpaceAndComments } from '../comments.js';

type TokenKind = '(' | ')' | '[' | ']' | 'word' | 'end';

const WORD = /(?:[^\s()[\]"/]+|\/(?![/*]))+/y;
const QUOTED = /"[^"\r\n]*"/y;
const CUT_SHORT = 'Is the file cut short?';
const SPACE = 32;
const SLASH = 47;
const LAST_ASCII = 127;

/** Reads a SPUDD file a token at a time. Its fields describe the token that comes next. */
export class Scanner {
  kind: TokenKind = 'end';
  /** Without its quotes, if it has any. */
  word = '';
  offset = 0;
  /** Whether a mistake was met that leaves the rest of the file unknown. */
  isCut = false;
  private end = 0;
  private previous: TokenKind = 'end';
  private openBrackets = 0;

  constructor(readonly source: Source) {
    this.advance();
  }

  get origin(): Origin {
    return { source: this.source, offset: this.offset };
  }

  at(kind: TokenKind): boolean {
    return this.kind === kind;
  }

  /** Takes the token if it is of this kind. */
  accept(kind: TokenKind): boolean {
    if (this.kind !== kind) return false;
    this.advance();
    return true;
  }

  expect(kind: TokenKind, expected = `"${kind}"`): void {
    if (!this.accept(kind)) throw this.unexpected(expected);
  }

  atWord(...words: readonly string[]): boolean {
    return this.kind === 'word' && words.includes(this.word);
  }

  /** Takes a word that cannot be the last of a file. */
  takeWord(expected: string): string {
    const { word } = this;
    this.expect('word', expected);
    if (this.at('end')) throw this.unexpected(`more after ${quote(word)}`);
    return word;
  }

  /**
   * After a mistake, goes on to a word that can begin a part. Inside a tree every name follows an
   * opening bracket, so this finds the next part even where brackets do not match.
   *
   * @param isStart Also told whether the word stands straight after a whole tree.
   */
  skipTo(isStart: (word: string, followsTree: boolean) => boolean): void {
    for (let hasMoved = false; !this.at('end'); this.advance(), hasMoved = true) {
      if (!this.at('word') || this.previous === '(' || this.previous === '[') continue;
      const followsTree = hasMoved && this.openBrackets === 0 && this.previous !== 'word';
      if (isStart(this.word, followsTree)) break;
    }
    this.openBrackets = 0;
  }

  /** To add to a message about the token, if the file stops in it or right after it. */
  get doubt(): string {
    return this.end === this.source.text.length && this.at('word') ? ` ${CUT_SHORT}` : '';
  }

  takeNumber(expected: string): number {
    const number = this.kind === 'word' ? parseDecimal(this.word) : undefined;
    if (number === undefined || !Number.isFinite(number)) throw this.unexpected(expected);
    this.advance();
    return number;
  }

  /** Takes one of these characters, which may have a word joined to it. */
  takeSign(signs: string, expected: string): string {
    const sign = this.source.text[this.offset];
    if (this.kind !== 'word' || !signs.includes(sign)) throw this.unexpected(expected);
    this.end = this.offset + 1;
    this.advance();
    // So that the variable of `[# x' …]` counts as following a bracket.
    this.previous = '[';
    return sign;
  }

  unexpected(expected: string): ModelError {
    if (this.kind === 'end') {
      this.isCut = true;
      const offset = this.source.text.trimEnd().length;
      const fault = `The file is cut short: expected ${expected}, but it ends here.`;
      return new ModelError(fault, { source: this.source, offset });
    }
    const found = quote(this.kind === 'word' ? this.word : this.kind);
    return new ModelError(`Expected ${expected}, but found ${found}.${this.doubt}`, this.origin);
  }

  private advance(): void {
    const { text } = this.source;
    this.previous = this.kind;
    if (this.kind === '(' || this.kind === '[') this.openBrackets++;
    else if (this.kind === ')' || this.kind === ']') this.openBrackets--;
    let at = this.end;
    let code = text.charCodeAt(at);
    while (code === SPACE || (code >= 9 && code <= 13)) code = text.charCodeAt(++at);
    if (code === SLASH || code > LAST_ASCII) at = skipSpaceAndComments(text, at);
    this.offset = at;
    if (at >= text.length) {
      this.kind = 'end';
      return;
    }
    const first = text[at];
    if (first === '(' || first === ')' || first === '[' || first === ']') {
      this.kind = first;
      this.end = at + 1;
      return;
    }
    const pattern = first === '"' ? QUOTED : WORD;
    pattern.lastIndex = at;
    if (!pattern.test(text)) {
      const fault = first === '"' ? 'quote is not closed on its line' : 'comment is never closed';
      const reachesEnd = first !== '"' || !/[\r\n]/.test(text.slice(at));
      this.kind = 'end';
      this.isCut = true;
      throw new ModelError(`This ${fault}.${reachesEnd ? ` ${CUT_SHORT}` : ''}`, this.origin);
    }
    this.kind = 'word';
    this.end = pattern.lastIndex;
    this.word = first === '"' ? text.slice(at + 1, this.end - 1) : text.slice(at, this.end);
  }
}
