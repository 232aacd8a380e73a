import { type Command, InvalidArgumentError } from 'commander';
import { FORMATS, type ReadOptions } from '../../formats/registry.js';
import type { Model } from '../../model/model.js';
import { readModel } from '../../node/read-model.js';
import { checkInputs, inputAt } from '../inputs.js';
import { warn } from '../runtime/standard-streams.js';

/** What a command line says about its model. */
export interface ModelFiles extends ReadOptions {
  readonly paths: readonly string[];
}

/** `inputAt` heeds the encoding, so the commands need not. */
type InputFlags = ReadOptions & { readonly encoding?: string };

/** Gives a command its model, and `run` for its action. Call it after the command's own flags. */
export function onModel<Flags>(
  command: Command,
  run: (model: ModelFiles, flags: Flags) => Promise<void>,
  description: string = `${modelForms()}; - for standard input`,
): void {
  command
    .argument('<model...>', description)
    .optionsGroup('RDDL:')
    .option('--bounds <fluent=MIN..MAX>', 'of an integer fluent; repeat it for more', addBounds)
    .option('--instance <name>', 'which one to read, if there are several')
    .action((paths: string[], { bounds, instance, encoding, ...flags }: InputFlags) =>
      run({ paths, bounds, instance }, flags as Flags),
    );
}

/** Reads the model that a command names, and shows its warnings. */
export async function modelAt({ paths, ...options }: ModelFiles): Promise<Model> {
  checkInputs(paths);
  const model = await readModel(paths.map(inputAt), options);
  warn(model.warnings);
  return model;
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
