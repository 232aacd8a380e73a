import { type Command, InvalidArgumentError } from 'commander';
import type { RddlOptions } from '../../formats/rddl/reader.js';
import type { Model } from '../../model/model.js';
import { readModel } from '../../node/read-model.js';
import { requireWorker } from '../runtime/host.js';
import { checkInputs, inputAt } from '../inputs.js';
import { tell } from '../runtime/standard-streams.js';

/** States times actions that are surely worth a worker. */
const MANY_CHOICES = 4096;

/** What a command line says about its model. */
export interface ModelFiles extends RddlOptions {
  readonly paths: readonly string[];
}

/** `inputAt` heeds the encoding, so the commands need not. */
type InputFlags = RddlOptions & { readonly encoding?: string };

/** Gives a command its model, and `run` for its action. Call it after the command's own flags. */
export function onModel<Flags>(
  command: Command,
  run: (model: ModelFiles, flags: Flags) => Promise<void>,
  description: string = 'JSON, SPUDD, or an RDDL domain and instance; - for standard input',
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
  // Starting over later would repeat the warnings.
  const isLarge = model.stateCount * model.actions.length > MANY_CHOICES;
  if (isLarge || model.warnings.length > 0) requireWorker();
  tell(model.warnings.map((warning) => `warning: ${warning}`));
  return model;
}

function addBounds(text: string, earlier: RddlOptions['bounds']): RddlOptions['bounds'] {
  const [, name, min, max] = /^(.+)=\s*(-?\d+)\s*\.\.\s*(-?\d+)\s*$/.exec(text) ?? [];
  if (name && Number(min) <= Number(max))
    return { ...earlier, [name]: { min: Number(min), max: Number(max) } };
  throw new InvalidArgumentError('Expected a fluent and its range, as in stock=0..20.');
}
