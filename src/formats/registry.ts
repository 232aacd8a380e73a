// The seam for model formats. A new one is a folder, and an entry in `FORMATS`.
import type { Model } from '../model/model.js';
import type { HorizonOption } from '../problem/validation/build-model.js';
import { Registry } from '../support/registry.js';
import type { Source } from '../support/source.js';
import { isFlatModel, isTable, readFlatModel } from './flat/reader.js';
import type { FlatOptions } from './flat/transitions.js';
import type { ParameterOptions } from './json/parameters.js';
import { readJsonModel } from './json/reader.js';
import { modelToJson } from './json/writer.js';
import { RDDL_OPENING } from './rddl/parser.js';
import { type RddlOptions, readRddlModel } from './rddl/reader.js';
import { readSpuddModel, SPUDD_OPENING } from './spudd/reader.js';
import { modelToSpudd } from './spudd/writer.js';

/** The reading options of all formats. */
export type ReadOptions = RddlOptions & ParameterOptions & FlatOptions & HorizonOption;

/** For each reading option, the start of the sentence that refuses it. */
export const READ_OPTIONS: Readonly<
  Record<Exclude<keyof ReadOptions, keyof HorizonOption>, string>
> = {
  bounds: 'Bounds are',
  instance: 'An instance is',
  parameters: 'Parameters are',
  start: 'A start state is',
};

export interface ModelFormat {
  /** As `convert --to` takes it. */
  readonly name: string;
  /** As messages and the help spell it. */
  readonly title: string;
  /** Follows the title when no format fits a text: `which begins with "{"`. */
  readonly hint: string;
  /** In lower case, with the dot. They choose the format to write; reading goes by the text. */
  readonly extensions: readonly string[];
  /** The reading options that it takes. `parseModel` refuses the others. */
  readonly options?: readonly (keyof ReadOptions)[];
  /** Present if a model may be spread over files. Otherwise `read` gets exactly one source. */
  readonly severalFiles?: { readonly inHelp: string; readonly inErrors: string };
  /** @param content The text, from its first character that is neither space nor in a comment. */
  recognises(content: string): boolean;
  /** Whether a recognised text is rather a log, where either may be given. */
  resemblesLog?(content: string): boolean;
  read(sources: readonly Source[], options: ReadOptions): Model;
  write?(model: Model): string;
}

export type WritableFormat = ModelFormat & Required<Pick<ModelFormat, 'write'>>;

/** The last that recognises a text reads it, so a special case goes after the general format. */
export const FORMATS = new Registry<ModelFormat>([
  {
    name: 'json',
    title: 'JSON',
    hint: 'which begins with "{"',
    extensions: ['.json'],
    recognises: (content) => /^[{[]/.test(content),
    // A log may start with a title in square brackets, which JSON would follow with a value.
    resemblesLog: (content) => /^\[(?!\s*[[\]{"])/.test(content),
    options: ['parameters'],
    read: ([source], options) => readJsonModel(source, options),
    write: modelToJson,
  },
  {
    name: 'spudd',
    title: 'SPUDD',
    hint: 'which begins with "(variables"',
    extensions: ['.spudd', '.dat'],
    recognises: (content) => SPUDD_OPENING.test(content),
    read: ([source], options) => readSpuddModel(source, options),
    write: modelToSpudd,
  },
  {
    name: 'rddl',
    title: 'RDDL',
    hint: 'which begins with "domain"',
    extensions: ['.rddl'],
    options: ['bounds', 'instance'],
    severalFiles: { inHelp: 'an RDDL domain and instance', inErrors: 'a domain and its instance' },
    recognises: (content) => RDDL_OPENING.test(content),
    read: readRddlModel,
  },
  {
    name: 'flat',
    title: 'a flat model',
    hint: "which is a CSV of transitions, P and R, or Gymnasium's env.P",
    extensions: [],
    options: ['start'],
    // A header may stand below a title, so a line of another format could pass for one.
    recognises: (content) =>
      !SPUDD_OPENING.test(content) && !RDDL_OPENING.test(content) && isFlatModel(content),
    // The reader of logs then says that this is a model already.
    resemblesLog: isTable,
    read: ([source], options) => readFlatModel(source, options),
  },
]);

export function writableFormats(): WritableFormat[] {
  return FORMATS.all.filter((format): format is WritableFormat => format.write !== undefined);
}

/** "JSON, SPUDD or RDDL". */
export function titlesOf(formats: readonly ModelFormat[]): string {
  return alternatives(formats.map(({ title }) => title));
}

/** ".json, .spudd or .dat". */
export function extensionsOf(formats: readonly ModelFormat[]): string {
  return alternatives(formats.flatMap(({ extensions }) => extensions));
}

function alternatives(words: readonly string[]): string {
  return [words.slice(0, -1).join(', '), words.at(-1)].filter(Boolean).join(' or ');
}
