// `é` can be one code point or two, and editors, keyboards and file systems differ in which they
// give. Names keep the form that they were written in, so each word takes that of its first use.
import { FmdpError, locate } from '../support/errors.js';
import type { Model } from '../model/model.js';
import { placeOf, type Source } from '../support/source.js';
import type { Variable } from '../model/variable.js';

/** JSON may write a letter as an escape. An escaped backslash starts none. */
const WORD = /\\\\|(?:[\p{L}\p{M}\p{N}]|\\u(?!00[0-7])[\dA-Fa-f]{4}){1,200}/gu;
const MAY_VARY = /[\x80-\uffff]|\\u/;

export class Speller {
  /** By the composed form. */
  private readonly spellings = new Map<string, string>();
  private readonly names: ReadonlySet<string>;

  /** @param names Their spelling goes before any other. */
  constructor(names: readonly string[] = []) {
    this.names = new Set(names.filter((name) => MAY_VARY.test(name)));
    for (const name of this.names) this.respell(name);
  }

  static ofVariables(variables: readonly Variable[], ...others: Iterable<string>[]): Speller {
    const names = variables
      .flatMap(({ name, values }) => [name, ...values])
      .filter((it) => typeof it === 'string');
    return new Speller(names.concat(others.flatMap((more) => [...more])));
  }

  /** @param combinations Names to know besides those that the model declares. */
  static ofModel({ parts }: Model, combinations: readonly string[] = []): Speller {
    const { signature, actions, definitions, parameters = {} } = parts;
    return Speller.ofVariables(
      [...signature.targets, ...signature.choices],
      actions.map(({ name }) => name),
      combinations,
      definitions.keys(),
      Object.keys(parameters),
      signature.labels,
    );
  }

  respell(text: string): string {
    return MAY_VARY.test(text) ? text.replace(WORD, (word) => this.spell(word)) : text;
  }

  /** The known name that this one is another form of, or else itself. */
  name(name: string): string {
    if (this.names.has(name)) return name;
    const respelled = this.respell(name);
    return this.names.has(respelled) ? respelled : name;
  }

  /** Reads the respelled texts. An error points into those that were given. */
  read<T>(sources: readonly Source[], read: (sources: readonly Source[]) => T): T {
    const respelled = sources.map((source) => ({ ...source, text: this.respell(source.text) }));
    if (respelled.every(({ text }, at) => text === sources[at].text)) return read(sources);
    try {
      return read(respelled);
    } catch (error) {
      if (!(error instanceof FmdpError)) throw error;
      try {
        // Two names may differ in nothing but their form.
        return read(sources);
      } catch {
        for (const mistake of [error, ...error.others]) this.relocate(mistake, sources);
        throw error;
      }
    }
  }

  private spell(written: string): string {
    if (!MAY_VARY.test(written)) return written;
    const word = written.includes('\\') ? (JSON.parse(`"${written}"`) as string) : written;
    const composed = word.normalize();
    const first = this.spellings.get(composed);
    if (first === undefined) this.spellings.set(composed, word);
    return first === undefined || first === word ? written : first;
  }

  private relocate(error: FmdpError, sources: readonly Source[]): void {
    for (const source of sources) {
      if (source.file !== error.file || error.line === undefined) continue;
      const start = startOfLine(source.text, error.line);
      const { lineText } = placeOf({ source, offset: start });
      if (this.respell(lineText) !== error.lineText) continue;
      const offset = start + this.offsetBefore(lineText, error.column! - 1);
      const message = locate(error.reason, { source, offset });
      return void Object.assign(error, { message, lineText, column: offset - start + 1 });
    }
  }

  /** Where an offset of the respelled line was in the line itself. */
  private offsetBefore(line: string, offset: number): number {
    for (const { 0: word, index } of line.matchAll(WORD)) {
      if (index >= offset) break;
      offset = Math.max(index, offset + word.length - this.spell(word).length);
    }
    return offset;
  }
}

function startOfLine(text: string, line: number): number {
  const ending = /\r\n?|\n/g;
  while (line > 1 && ending.test(text)) line--;
  return ending.lastIndex;
}
