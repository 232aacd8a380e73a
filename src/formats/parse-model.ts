import { ModelError, OptionError } from '../support/errors.js';
import type { Model } from '../model/model.js';
import type { Source } from '../support/source.js';
import { quote } from './checks.js';
import { skipSpaceAndComments } from './comments.js';
import { withoutFences } from './markdown-fence.js';
import { FORMATS, type ModelFormat, READ_OPTIONS, type ReadOptions, titlesOf } from './registry.js';
import { rereadable } from './rereading.js';
import { Speller } from './spelling.js';

export interface ParseOptions extends ReadOptions {
  /** The name that errors and warnings give the text. */
  readonly file?: string;
}

interface OptionsForSeveral extends ReadOptions {
  /** A name for each text. */
  readonly file?: readonly string[];
}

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
  const sources = texts.map((part, at) => ({
    file: files[at],
    text: withoutFences(part.replace(/^\uFEFF/, '')),
  }));
  const formats = sources.map(formatOf);
  const stray = formats.findIndex((format) => format !== formats[0]);
  if (stray >= 0) throw severalFilesError(sources[stray]);
  const [format] = formats;
  if (sources.length > 1 && !format.severalFiles) throw severalFilesError(sources[1]);
  refuseOtherOptions(format, options, sources[0]);
  return rereadable(
    (parameters) =>
      new Speller().read(sources, (respelled) =>
        format.read(respelled, { ...options, parameters }),
      ),
    options.parameters,
  );
}

/** Tells a model from a log. An empty text or an unclosed comment is a model, with a mistake. */
export function isModel(text: string): boolean {
  const content = text.slice(skipSpaceAndComments(text, 0));
  const format = recognise(content);
  return format ? !format.resemblesLog?.(content) : content === '' || content.startsWith('/*');
}

function recognise(content: string): ModelFormat | undefined {
  return FORMATS.all.findLast((format) => format.recognises(content));
}

function refuseOtherOptions(format: ModelFormat, given: ReadOptions, { file }: Source): void {
  for (const option of Object.keys(READ_OPTIONS) as (keyof typeof READ_OPTIONS)[]) {
    if (given[option] === undefined || format.options?.includes(option)) continue;
    const takers = titlesOf(FORMATS.all.filter(({ options }) => options?.includes(option)));
    const reason = `${READ_OPTIONS[option]} for ${takers}, and this model is ${format.title}.`;
    throw new OptionError(reason, { file });
  }
}

function severalFilesError({ file }: Source): ModelError {
  const allowed = FORMATS.all.flatMap(({ title, severalFiles }) =>
    severalFiles ? [`${title}, ${severalFiles.inErrors},`] : [],
  );
  return new ModelError(
    `There are too many arguments: only ${allowed.join(' or ')} can be in several files.`,
    { file },
  );
}

function formatOf(source: Source): ModelFormat {
  const { file } = source;
  const offset = skipSpaceAndComments(source.text, 0);
  const content = source.text.slice(offset);
  const format = recognise(content);
  if (format) return format;

  const hints = FORMATS.all.map(({ title, hint }) => `${title}, ${hint}`).sort();
  const expected = `Expected ${hints.join(', or ')}.`;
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
