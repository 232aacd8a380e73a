import { type Command, Option } from 'commander';
import { formatOfPath, MODEL_WRITERS, type ModelFormat } from '../../node/model-format.js';
import { filePath } from '../flags/flag-values.js';
import { examples } from '../flags/help.js';
import { modelAt, type ModelFiles, onModel } from '../input/model-input.js';
import { checkOutputs, isStandardOutput, writeOutputs } from '../output/outputs.js';

interface Flags {
  readonly output: string;
  readonly to?: ModelFormat;
}

export function define(command: Command): void {
  command
    .description('write a model as JSON or SPUDD')
    .requiredOption(
      '-o, --output <file>',
      'a .json, .spudd or .dat file; - for standard output',
      filePath,
    )
    .addOption(
      new Option('--to <format>', 'the format, whatever the name').choices(
        Object.keys(MODEL_WRITERS),
      ),
    )
    .addHelpText(
      'after',
      examples('convert factory.dat -o factory.json', 'convert models/ring.json -o - --to spudd'),
    );
  onModel(command, run);
}

async function run(modelFiles: ModelFiles, { output, to }: Flags): Promise<void> {
  const format = to ?? (isStandardOutput(output) ? 'json' : formatOfPath(output, ', or give --to'));
  await checkOutputs({ '-o': output }, modelFiles.paths);
  const model = await modelAt(modelFiles);
  await writeOutputs([{ path: output, chunks: [MODEL_WRITERS[format](model)] }]);
}
