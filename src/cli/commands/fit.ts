import type { Command } from 'commander';
import type { AnalysisOptions } from '../../analysis/analysis-context.js';
import { encodePreference, fit, type Fitted, type Preference } from '../../analysis/fit/fit.js';
import { withWeights } from '../../formats/json/reweigh.js';
import type { Model } from '../../model/model.js';
import { OptionError } from '../../support/errors.js';
import { counted } from '../../support/numbers.js';
import { filePath, repeated } from '../flags/flag-values.js';
import { JSON_OPTION } from '../flags/help.js';
import { addLimitFlags, addProblemFlags } from '../flags/planning-flags.js';
import { inputsOf, modelAt, type ModelFiles, onModel } from '../input/model-input.js';
import { preferencesInFile } from '../input/preferences-file.js';
import { located, stateInFlag } from '../input/questions.js';
import { checkFiles, isStandardOutput, writeOutputs } from '../output/outputs.js';
import { aligned } from '../output/wording.js';
import { print, printJson, tell } from '../runtime/standard-streams.js';
import { supervised } from '../runtime/supervised.js';

interface Flags extends AnalysisOptions {
  readonly state?: readonly string[];
  readonly prefer?: readonly string[];
  readonly preferences?: string;
  readonly output?: string;
  readonly json?: boolean;
}

export const EXAMPLES = [
  'fit models/pump.json --state wear=1,demand=low,spare=true --prefer repair -o fitted.json',
  'fit models/pump.json --preferences preferences.json --json',
];

export function define(command: Command): void {
  command
    .description('find the nearest goal weights that make your preferred actions optimal')
    .option('--state <a=x,b=y>', 'a value for each variable; repeat it with --prefer', repeated)
    .option('--prefer <action>', 'the action that should be optimal there', repeated)
    .option('--preferences <file>', 'a JSON array of { "state": { … }, "action": … }', filePath);
  addProblemFlags(command, 'the largest error allowed in a value');
  addLimitFlags(command)
    .optionsGroup('Output (- is standard output):')
    .option('-o, --output <file>', 'write the model with the new weights, as JSON', filePath)
    .option(...JSON_OPTION);
  onModel(command, run);
}

async function run(modelFiles: ModelFiles, flags: Flags): Promise<void> {
  const { state = [], prefer = [], preferences: file, output, json, ...options } = flags;
  if (state.length !== prefer.length || (state.length === 0 && file === undefined)) {
    throw new OptionError('Give one --prefer ACTION for each --state, or --preferences FILE.');
  }
  await checkFiles([...inputsOf(modelFiles), file], { '-o': output }, json);
  const model = await modelAt(modelFiles);
  const { space } = model.parts.signature;
  const preferences = state
    .map((text, at): Preference => {
      const preference = { state: stateInFlag(text, model), action: prefer[at] };
      located({ file: '--prefer' }, () => encodePreference(model, preference, options.horizon));
      return preference;
    })
    .concat(await preferencesInFile(file, model, options.horizon));

  const result = await supervised(options, (all) => fit(model, preferences, all));
  if (result.found) {
    if (output) await writeOutputs([{ path: output, chunks: [withWeights(result.model)] }]);
    if (json) printJson({ ...result, model: undefined });
    else (isStandardOutput(output) ? tell : print)(summary(model, result, output));
    return;
  }
  if (json) printJson(result);
  const { conflicts, trials } = result;
  const subject = conflicts.length === 1 ? 'this preference' : 'these preferences, which conflict';
  tell([
    `error: No weights were found, in ${counted(trials, 'plan')}, for ${subject}:`,
    ...conflicts.map(
      ({ state, action }) => `  ${action} in ${space.describe(space.encode(state))}`,
    ),
    'Nothing was written. Drop a preference, or add a goal that tells the actions apart.',
  ]);
  process.exitCode = 1;
}

function summary({ parts }: Model, { weights, distance }: Fitted, output?: string): string[] {
  if (distance === 0) return ['The present weights already meet every preference.'];
  const rows = parts.goals.map(({ name, weight }) => [
    name,
    String(weight),
    weights[name] === weight ? 'the same' : String(weights[name]),
  ]);
  return [
    ...aligned([['Goal', 'Weight', 'Fitted'], ...rows]),
    '',
    'Planned again with these weights, the model meets every preference.',
    ...(output ? [] : ['Save it with -o FILE.']),
  ];
}
