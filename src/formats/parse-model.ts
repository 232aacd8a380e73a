import { ModelError } from '../model/errors.js';
import type { Model } from '../model/model.js';
import type { Source } from '../model/source.js';
import { quote } from './checks.js';
import { skipSpaceAndComments } from './comments.js';
import { readJsonModel } from './json/reader.js';
import { readSpuddModel, SPUDD_OPENING } from './spudd/reader.js';

export interface ParseOptions {
  /** The name that errors and warnings give the text. */
  readonly file?: string;
}

interface Format {
  /** Matches how a file begins, after any comments. */
  readonly opening: RegExp;
  readonly hint: string;
  readonly read: (source: Source) => Model;
}

const FORMATS: readonly Format[] = [
  { opening: /^[{[]/, hint: 'JSON, which begins with "{"', read: readJsonModel },
  { opening: SPUDD_OPENING, hint: 'SPUDD, which begins with "(variables"', read: readSpuddModel },
];

/** Reads a model in any known format, which it finds from the content. Throws a `ModelError`. */
export function parseModel(text: string, { file }: ParseOptions = {}): Model {
  if (typeof text !== 'string') {
    throw new ModelError(
      'parseModel takes the text of a model. For an object use defineModel, and decode bytes first.',
      { file },
    );
  }
  const source = { file, text: text.replace(/^\uFEFF/, '') };
  const offset = skipSpaceAndComments(source.text, 0);
  const content = source.text.slice(offset);
  const format = FORMATS.find(({ opening }) => opening.test(content));
  if (format) return format.read(source);

  const expected = `Expected ${FORMATS.map(({ hint }) => hint).join(', or ')}.`;
  if (content === '') {
    const fault = source.text.trim() === '' ? 'is empty' : 'is empty but for comments';
    throw new ModelError(`The model ${fault}. ${expected}`, { file });
  }
  if (content.includes('\0')) {
    throw new ModelError(`This is binary data, not a model. ${expected}`, { file });
  }
  const fault = content.startsWith('/*')
    ? 'This comment is never closed with "*/".'
    : `This is not a model in a known format: it begins with ${quote(/.*/.exec(content)![0])}. ${expected}`;
  throw new ModelError(fault, { source, offset });
}
