import { ModelError, OptionError } from '../support/errors.js';
import type { Model } from '../model/model.js';
import type { Source } from '../support/source.js';
import { quote } from './checks.js';
import { skipSpaceAndComments } from './comments.js';
import { readJsonModel } from './json/reader.js';
import { RDDL_OPENING } from './rddl/parser.js';
import { type RddlOptions, readRddlModel } from './rddl/reader.js';
import { Speller } from './spelling.js';
import { readSpuddModel, SPUDD_OPENING } from './spudd/reader.js';

export interface ParseOptions extends RddlOptions {
  /** The name that errors and warnings give the text. */
  readonly file?: string;
}

interface OptionsForSeveral extends RddlOptions {
  /** A name for each text. */
  readonly file?: readonly string[];
}

interface Format {
  /** Matches how a file begins, after any comments. */
  readonly opening: RegExp;
  readonly hint: string;
  readonly read: (sources: readonly Source[], options: RddlOptions) => Model;
}

const FORMATS: readonly Format[] = [
  { opening: /^[{[]/, hint: 'JSON, which begins with "{"', read: alone(readJsonModel) },
  { opening: RDDL_OPENING, hint: 'RDDL, which begins with "domain"', read: readRddlModel },
  {
    opening: SPUDD_OPENING,
    hint: 'SPUDD, which begins with "(variables"',
    read: alone(readSpuddModel),
  },
];

/**
 * Reads a model in any known format, which it finds from the content. RDDL may come as several
 * texts, such as a domain and an instance. Throws a `ModelError`.
 */
export function parseModel(
  text: string | readonly string[],
  { file, ...options }: ParseOptions | OptionsForSeveral = {},
): Model {
  const [texts, files] = [[text].flat(), [file].flat()];
  if (texts.length === 0 || texts.some((part) => typeof part !== 'string')) {
    throw new ModelError(
      'parseModel takes the text of a model. For an object use defineModel, and decode bytes first.',
      { file: files[0] },
    );
  }
  const sources = texts.map((part, at) => ({ file: files[at], text: part.replace(/^\uFEFF/, '') }));
  const formats = sources.map(formatOf);
  const stray = formats.findIndex((format) => format !== formats[0]);
  if (stray >= 0) throw severalFilesError(sources[stray]);
  return new Speller().read(sources, (respelled) => formats[0].read(respelled, options));
}

/** For a format that has a whole model in one text, and no options. */
function alone(read: (source: Source) => Model): Format['read'] {
  return ([source, other], { bounds, instance }) => {
    if (other) throw severalFilesError(other);
    if (bounds === undefined && instance === undefined) return read(source);
    throw new OptionError(
      `${bounds ? 'Bounds are' : 'An instance is'} for RDDL, and this model is not RDDL.`,
      { file: source.file },
    );
  };
}

function severalFilesError({ file }: Source): ModelError {
  return new ModelError(
    'There are too many arguments: only RDDL, a domain and its instance, can be in several files.',
    { file },
  );
}

function formatOf(source: Source): Format {
  const { file } = source;
  const offset = skipSpaceAndComments(source.text, 0);
  const content = source.text.slice(offset);
  const format = FORMATS.find(({ opening }) => opening.test(content));
  if (format) return format;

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
