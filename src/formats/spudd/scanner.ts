import { ModelError } from '../../model/errors.js';
import type { Origin, Source } from '../../model/source.js';
import { parseDecimal, quote } from '../checks.js';
import { skipSpaceAndComments } from '../comments.js';

export type TokenKind = '(' | ')' | '[' | ']' | 'word' | 'end';

const WORD = /(?:[^\s()[\]"/]+|\/(?![/*]))+/y;
const QUOTED = /"[^"\r\n]*"/y;
const SPACE = 32;
const SLASH = 47;
const LAST_ASCII = 127;

/** Reads a SPUDD file a token at a time. Its fields describe the token that comes next. */
export class Scanner {
  kind: TokenKind = 'end';
  /** Without its quotes, if it has any. */
  word = '';
  offset = 0;
  private end = 0;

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

  takeWord(expected: string): string {
    const { word } = this;
    this.expect('word', expected);
    return word;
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
    return sign;
  }

  unexpected(expected: string): ModelError {
    if (this.kind === 'end') {
      const offset = this.source.text.trimEnd().length;
      const fault = `The file is cut short: expected ${expected}, but it ends here.`;
      return new ModelError(fault, { source: this.source, offset });
    }
    const found = quote(this.kind === 'word' ? this.word : this.kind);
    return new ModelError(`Expected ${expected}, but found ${found}.`, this.origin);
  }

  private advance(): void {
    const { text } = this.source;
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
      throw new ModelError(`This ${fault}.`, this.origin);
    }
    this.kind = 'word';
    this.end = pattern.lastIndex;
    this.word = first === '"' ? text.slice(at + 1, this.end - 1) : text.slice(at, this.end);
  }
}
