import { type Command, InvalidArgumentError } from 'commander';
import { parseDecimal } from '../../formats/checks.js';
import { parseJson } from '../../formats/json/document.js';
import { parameterIn, type Parameters, readParameters } from '../../formats/json/parameters.js';
import { FORMATS, type ReadOptions } from '../../formats/registry.js';
import type { Model } from '../../model/model.js';
import type { ModelParts, ParameterValue } from '../../model/parts.js';
import { readText } from '../../node/input.js';
import { readModel } from '../../node/read-model.js';
import { warningsWith } from '../../problem/validation/traps.js';
import { ModelError } from '../../support/errors.js';
import { filePath } from '../flags/flag-values.js';
import { checkInputs, inputAt } from '../inputs.js';
import { warn } from '../runtime/standard-streams.js';

type Settings = Pick<ModelParts, 'discount' | 'horizon'> & { readonly allStates?: boolean };

/** What a command line says about its model. */
export interface ModelFiles extends ReadOptions {
  readonly paths: readonly string[];
  /** The file of `--data`, which `parameters` go before. */
  readonly data?: string;
  /** What the command's own flags replace. It bears on the warnings. */
  readonly settings?: Settings;
}

/** `inputAt` heeds the encoding, so the commands need not. */
type InputFlags = ReadOptions & {
  readonly encoding?: string;
  readonly data?: string;
  readonly set?: Parameters;
};

/** Gives a command its model, and `run` for its action. Call it after the command's own flags. */
export function onModel<Flags>(
  command: Command,
  run: (model: ModelFiles, flags: Flags) => Promise<void>,
  description: string = `${modelForms()}; - for standard input`,
): void {
  command
    .argument('<model...>', description)
    .optionsGroup('Parameters of a JSON model:')
    .option(
      '--set <name=value>',
      'replace one, with JSON or a label; repeat it for more',
      addParameter,
    )
    .option('--data <file>', 'replace those in a JSON object', filePath)
    .optionsGroup('A flat model:')
    .option('--start <state>', 'where it starts (default: plan all states)')
    .optionsGroup('RDDL:')
    .option('--bounds <fluent=MIN..MAX>', 'of an integer fluent; repeat it for more', addBounds)
    .option('--instance <name>', 'which one to read, if there are several')
    .action(
      (paths: string[], { bounds, instance, start, set, data, encoding, ...flags }: InputFlags) =>
        run(
          { paths, bounds, instance, start, parameters: set, data, settings: flags as Settings },
          flags as Flags,
        ),
    );
}

/** Reads the model that a command names, and shows its warnings. */
export async function modelAt({ paths, ...flags }: ModelFiles): Promise<Model> {
  checkInputs(inputsOf({ paths, ...flags }));
  const options = await readOptionsOf(flags);
  const model = await readModel(paths.map(inputAt), {
    ...options,
    horizonInUse: flags.settings?.horizon,
  });
  warn(warningsWith(model, flags.settings));
  return model;
}

/** Every file that reading the model opens. */
export function inputsOf({ paths, data }: ModelFiles): (string | undefined)[] {
  return [...paths, data];
}

export async function readOptionsOf({
  data,
  settings,
  ...options
}: Omit<ModelFiles, 'paths'>): Promise<ReadOptions> {
  if (data === undefined) return options;
  const input = inputAt(data);
  const text = await readText(input, {
    expected: 'a JSON object of parameters',
    Fault: ModelError,
  });
  const given = readParameters(parseJson({ file: input.name, text }), 'The data');
  return { ...options, parameters: { ...given, ...options.parameters } };
}

function addParameter(text: string, earlier: Parameters = {}): Parameters {
  const [, name, written] = /^\s*([^=]+?)\s*=\s*(.+?)\s*$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Expected a parameter and its value, as in crew=3.');
  return { ...earlier, [name]: parameterValue(written) };
}

/** JSON, or a bare label. */
export function parameterValue(written: string): ParameterValue {
  if (written === 'true' || written === 'false') return written === 'true';
  if (!/^[[{"]/.test(written)) return parseDecimal(written) ?? written;
  try {
    return parameterIn(parseJson({ text: written }));
  } catch (error) {
    throw error instanceof ModelError ? new InvalidArgumentError(error.reason) : error;
  }
}

function modelForms(): string {
  const forms = FORMATS.all.map(({ title, severalFiles }) => severalFiles?.inHelp ?? title);
  return `${forms.slice(0, -1).join(', ')}, or ${forms.at(-1)}`;
}

function addBounds(text: string, earlier: ReadOptions['bounds']): ReadOptions['bounds'] {
  const [, name, min, max] = /^(.+)=\s*(-?\d+)\s*\.\.\s*(-?\d+)\s*$/.exec(text) ?? [];
  if (name && Number(min) <= Number(max))
    return { ...earlier, [name]: { min: Number(min), max: Number(max) } };
  throw new InvalidArgumentError('Expected a fluent and its range, as in stock=0..20.');
}
