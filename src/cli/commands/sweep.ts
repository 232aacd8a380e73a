import type { Command } from 'commander';
import { sweep, type Variations } from '../../analysis/sweep/sweep.js';
import type { Parameters } from '../../formats/json/parameters.js';
import type { Model } from '../../model/model.js';
import { modelReader } from '../../node/read-model.js';
import type { FileContent } from '../../node/write-files.js';
import type { PlanOptions } from '../../planning/options.js';
import { warningsWith } from '../../problem/validation/traps.js';
import { chartToSvg } from '../../render/chart/chart-svg.js';
import { sweepChart } from '../../render/sweep-chart.js';
import { sweepCsv } from '../../render/sweep-table.js';
import { OptionError } from '../../support/errors.js';
import { filePath } from '../flags/flag-values.js';
import { APPROXIMATE_OPTION, JSON_OPTION, MAX_ITERATIONS_OPTION } from '../flags/help.js';
import { addLimitFlags, addProblemFlags } from '../flags/planning-flags.js';
import { addVariation } from '../flags/vary-flag.js';
import { inputsOf, type ModelFiles, onModel, readOptionsOf } from '../input/model-input.js';
import { withDecisions } from '../input/questions.js';
import { inputAt } from '../inputs.js';
import { checkFiles, isStandardOutput, writeOutputs } from '../output/outputs.js';
import { sweepRemarks, sweepTable } from '../output/sweep-summary.js';
import { print, printJson, tell, warn } from '../runtime/standard-streams.js';
import { supervised, watched } from '../runtime/supervised.js';

/** Each value may bring the same warning with another number in it. */
const MOST_WARNINGS = 10;

interface Flags extends PlanOptions {
  readonly vary: Variations;
  readonly output?: string;
  readonly plot?: string;
  readonly json?: boolean;
}

export const EXAMPLES = [
  'sweep models/inventory.json --vary delivery=0..20:4',
  'sweep models/queue.json --vary wage=1..8 --vary opening=0,2,10 -o sweep.csv --plot sweep.svg',
];

export function define(command: Command): void {
  command
    .description('plan for each value of a parameter, and say what changes')
    .requiredOption(
      '--vary <name=values>',
      'a range FROM..TO:STEP, or a list; repeat it for every combination',
      addVariation,
    );
  addProblemFlags(command, 'the largest error allowed in a value').option(...APPROXIMATE_OPTION);
  addLimitFlags(command, 'the rows so far, and exit status 2')
    .option(...MAX_ITERATIONS_OPTION)
    .optionsGroup('Output (- is standard output):')
    .option('-o, --output <file>', 'write the rows as CSV', filePath)
    .option('--plot <file>', 'chart the value at the start, as SVG', filePath)
    .option(...JSON_OPTION);
  onModel(command, run, 'a JSON model with parameters; - for standard input');
}

async function run(
  modelFiles: ModelFiles,
  { vary, output, plot, json, ...options }: Flags,
): Promise<void> {
  const { paths, ...flags } = modelFiles;
  const names = Object.keys(vary);
  const fixed = names.find((name) => Object.hasOwn(flags.parameters ?? {}, name));
  if (fixed) throw new OptionError(`${fixed} is in both --set and --vary. Leave one out.`);
  await checkFiles(inputsOf(modelFiles), { '-o': output, '--plot': plot }, json);
  const given = await readOptionsOf(flags);
  const read = await modelReader(paths.map(inputAt));

  const warnings = new Set<string>();
  let title: string | undefined;
  const modelWith = (varied: Parameters): Model => {
    const parameters = { ...given.parameters, ...varied };
    const model = read({ ...given, parameters, horizonInUse: options.horizon });
    for (const warning of warningsWith(model, flags.settings)) warnings.add(warning);
    title = model.name;
    return model;
  };
  const jsonRows: object[] = [];
  const result = await watched((_, showProgress) =>
    supervised(options, ({ onNotice, ...all }) =>
      sweep(modelWith, vary, {
        ...all,
        onProgress: ({ fractionDone, plansDone }) =>
          showProgress(fractionDone, 'plan', plansDone + 1),
        onRow: (row, policy) => {
          jsonRows.push({ ...row, initial: row.initial && withDecisions(policy!, row.initial) });
          for (const warning of row.warnings ?? []) warnings.add(warning);
        },
      }),
    ),
  );

  const { rows } = result;
  const files: FileContent[] = [];
  if (output) files.push({ path: output, chunks: [sweepCsv(names, rows)] });
  if (plot) files.push({ path: plot, chunks: [await chartToSvg(sweepChart(vary, rows, title))] });
  await writeOutputs(files);
  if (json) printJson({ ...result, rows: jsonRows });
  else ([output, plot].some(isStandardOutput) ? tell : print)(sweepTable(names, rows));
  warn([...warnings].slice(0, MOST_WARNINGS));
  const planCount = Object.values(vary).reduce((count, { length }) => count * length, 1);
  tell(sweepRemarks(result, planCount));
  if (!result.converged) process.exitCode = 2;
}
