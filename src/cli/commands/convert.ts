import { type Command, Option } from 'commander';
import { extensionsOf, titlesOf, writableFormats } from '../../formats/registry.js';
import { formatOfPath } from '../../node/model-format.js';
import { filePath } from '../flags/flag-values.js';
import { inputsOf, modelAt, type ModelFiles, onModel } from '../input/model-input.js';
import { checkOutputs, isStandardOutput, writeOutputs } from '../output/outputs.js';

interface Flags {
  readonly output: string;
  readonly to?: string;
}

export const EXAMPLES = [
  'convert factory.dat -o factory.json',
  'convert models/ring.json -o - --to spudd',
];

export function define(command: Command): void {
  const formats = writableFormats();
  command
    .description(`write a model as ${titlesOf(formats)}`)
    .requiredOption(
      '-o, --output <file>',
      `a ${extensionsOf(formats)} file; - for standard output`,
      filePath,
    )
    .addOption(
      new Option('--to <format>', 'the format, whatever the name').choices(
        formats.map(({ name }) => name),
      ),
    );
  onModel(command, run);
}

async function run(modelFiles: ModelFiles, { output, to }: Flags): Promise<void> {
  const name = to ?? (isStandardOutput(output) ? 'json' : undefined);
  const format =
    writableFormats().find((known) => known.name === name) ??
    formatOfPath(output, ', or give --to');
  await checkOutputs({ '-o': output }, inputsOf(modelFiles));
  const model = await modelAt(modelFiles);
  await writeOutputs([{ path: output, chunks: [format.write(model)] }]);
}
