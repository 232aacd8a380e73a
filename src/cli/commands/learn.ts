import { type Command, Option } from 'commander';
import { modelToJson } from '../../formats/json/writer.js';
import { isModel } from '../../formats/parse-model.js';
import { policyChunks } from '../../formats/policy/writer.js';
import { FORMATS, titlesOf } from '../../formats/registry.js';
import { AGENTS, DEFAULT_AGENT } from '../../learning/agents.js';
import { type Input, readText } from '../../node/input.js';
import { readModel } from '../../node/read-model.js';
import type { FileContent } from '../../node/write-files.js';
import { warningsWith } from '../../problem/validation/traps.js';
import { OptionError } from '../../support/errors.js';
import type { Source } from '../../support/source.js';
import {
  filePath,
  finiteNumber,
  planNumber,
  positiveInteger,
  seedNumber,
} from '../flags/flag-values.js';
import { JSON_OPTION } from '../flags/help.js';
import { logOptions } from '../flags/log-flags.js';
import { type ModelFiles, onModel, readOptionsOf } from '../input/model-input.js';
import { inputAt } from '../inputs.js';
import { checkFiles, isStandardOutput, writeOutputs } from '../output/outputs.js';
import type { ActingFlags } from '../runtime/learn-by-acting.js';
import type { LearningOutput, LogFlags } from '../runtime/learn-from-log.js';
import { print, printJson, tell, warn } from '../runtime/standard-streams.js';

interface Flags extends LogFlags, Omit<ActingFlags, 'agent'> {
  readonly saveModel?: string;
  readonly output?: string;
  readonly json?: boolean;
}

export const EXAMPLES = [
  'learn models/coffee.json --steps 4000 --seed 1 -o coffee.policy.json',
  'learn models/grid.json --agent spiti --correlated --save-model learned.json',
  'learn pump.csv --discount 0.95 --save-model pump.json -o pump.policy.json',
  'learn visits.csv --action offer --reward profit --episode user --ignore id',
  'learn boiler.csv --cuts heat=40,60 --bins flow=4 --missing n/a',
];

export function define(command: Command): void {
  command
    .description('learn a model and a policy, by acting in a model or from a log')
    .optionsGroup('Learning:')
    .addOption(
      new Option('--agent <name>', 'for a log, this only chooses trees or diagrams')
        .choices(AGENTS)
        .default(DEFAULT_AGENT),
    )
    .option('--discount <number>', 'of the learned model', planNumber('discount'))
    .option('--correlated', 'let trees test the next values of earlier variables');
  command.optionsGroup('Acting in a model:');
  for (const option of actingOptions()) command.addOption(option);
  command.optionsGroup('Reading a log (flags for columns may be repeated):');
  for (const option of logOptions()) command.addOption(option);
  command
    .optionsGroup('Output (- is standard output):')
    .option('--save-model <file>', 'save the learned model as JSON, for "plan"', filePath)
    .option('-o, --output <file>', 'save the policy, for "query"', filePath)
    .option(...JSON_OPTION);
  onModel(
    command,
    run,
    `a model in ${titlesOf(FORMATS.all)}, or a log in CSV; - for standard input`,
  );
}

function actingOptions(): Option[] {
  const count = (flags: string, description: string): Option =>
    new Option(flags, description).argParser(positiveInteger);
  return [
    count('--steps <count>', 'act this many times in all (default: 10000)'),
    count('--episode-length <steps>', 'start anew after this many steps (default: 50)'),
    new Option('--seed <number>', 'the same seed gives the same run').argParser(seedNumber),
    new Option('--rmax <reward>', 'what an unknown step is taken to pay').argParser(finiteNumber),
    count('--known-visits <count>', 'the visits after which a leaf is known'),
  ];
}

async function run({ paths, settings, ...options }: ModelFiles, flags: Flags): Promise<void> {
  const { saveModel, output, json } = flags;
  const files = { '--save-model': saveModel, '-o': output };
  await checkFiles([...paths, options.data], files, json);
  const [first, ...others] = paths.map(inputAt);
  const text = await readText(first, {
    expected: 'a model, or a log in CSV',
    hasComments: isModel,
  });
  const isLog = !isModel(text);
  if (
    isLog &&
    (others.length > 0 || Object.values(options).some((option) => option !== undefined))
  ) {
    throw new OptionError(
      'This is read as a log, which is one file, and has no flags of a model. ' +
        'For a table with probabilities, use "fmdp-plan plan".',
      {
        file: first.name,
      },
    );
  }
  const learned = isLog
    ? await fromLog({ file: first.name, text }, flags)
    : await fromModel(
        [{ name: first.name, chunks: [Buffer.from(text)] }, ...others],
        { ...options, settings },
        flags,
      );

  const { converged, errorBound } = learned.policy;
  if (!converged || errorBound! > learned.model.epsilon) {
    warn([
      'The learned model is too costly to plan exactly, so the values of the policy may ' +
        `be off by ${errorBound?.toPrecision(2)}. To plan it further, use --save-model and "plan".`,
    ]);
  }

  const contents: FileContent[] = [];
  if (saveModel) contents.push({ path: saveModel, chunks: [modelToJson(learned.model)] });
  if (output) contents.push({ path: output, chunks: policyChunks(learned.policy) });
  await writeOutputs(contents);
  if (json) printJson(learned.json);
  else (Object.values(files).some(isStandardOutput) ? tell : print)(learned.lines);
}

async function fromModel(
  inputs: readonly Input[],
  options: Omit<ModelFiles, 'paths'>,
  flags: Flags,
): Promise<LearningOutput> {
  refuse(logOptions(), flags, 'is for a log, but this is a model.', inputs[0].name);
  const model = await readModel(inputs, await readOptionsOf(options));
  warn(warningsWith(model, options.settings));
  const { learnByActing } = await import('../runtime/learn-by-acting.js');
  return learnByActing(model, flags);
}

async function fromLog(source: Source, flags: Flags): Promise<LearningOutput> {
  refuse(
    actingOptions(),
    flags,
    'is for acting in a model, but this is read as a log.',
    source.file,
  );
  const { learnFromLogFile } = await import('../runtime/learn-from-log.js');
  return learnFromLogFile(source, flags);
}

function refuse(options: readonly Option[], flags: Flags, why: string, file?: string): void {
  const given = options.find((option) => option.attributeName() in flags);
  if (given) throw new OptionError(`${given.long} ${why} Leave the flag out.`, { file });
}
