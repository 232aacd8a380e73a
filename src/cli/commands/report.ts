import type { Command } from 'commander';
import type { ReportOptions } from '../../render/report/report.js';
import { formatCount } from '../../support/numbers.js';
import { OutputBudget } from '../../support/output-budget.js';
import { filePath, once, positiveInteger } from '../flags/flag-values.js';
import { APPROXIMATE_OPTION, JSON_OPTION, MAX_ITERATIONS_OPTION } from '../flags/help.js';
import {
  addLimitFlags,
  addProblemFlags,
  methodOption,
  seedOption,
} from '../flags/planning-flags.js';
import { inputsOf, modelAt, type ModelFiles, onModel } from '../input/model-input.js';
import { stateInFlag } from '../input/questions.js';
import { checkFiles, isStandardOutput, writeOutputs } from '../output/outputs.js';
import { planSummary, stopAdvice } from '../output/plan-summary.js';
import { interruptibly } from '../runtime/host.js';
import { print, printJson, tell, warn } from '../runtime/standard-streams.js';
import { supervised } from '../runtime/supervised.js';

interface Flags extends Omit<ReportOptions, 'state'> {
  readonly output: string;
  readonly state?: string;
  readonly json?: boolean;
}

export const EXAMPLES = [
  'report models/pump.json -o pump.html',
  'report models/pump.json -o pump.html --state wear=2,demand=high,spare=false --steps 10',
];

export function define(command: Command): void {
  command
    .description('write one HTML file that shows the policy and answers for any state')
    .requiredOption('-o, --output <file>', 'the file to write; - for standard output', filePath)
    .option(
      '--state <a=x,b=y>',
      "where the forecast and the form start (default: the model's own)",
      once,
    )
    .option(
      '--steps <count>',
      'how far to forecast (default: 30, or a horizon of up to 100)',
      positiveInteger,
    )
    .option(...JSON_OPTION);
  addProblemFlags(command, 'the largest error allowed in a value')
    .addOption(methodOption())
    .option(...APPROXIMATE_OPTION)
    .addOption(seedOption());
  addLimitFlags(command, 'a report of the work so far, and exit status 2').option(
    ...MAX_ITERATIONS_OPTION,
  );
  onModel(command, run);
}

async function run(
  modelFiles: ModelFiles,
  { output, state, steps, json, ...options }: Flags,
): Promise<void> {
  await checkFiles(inputsOf(modelFiles), { '-o': output }, json);
  const model = await modelAt(modelFiles);
  const start = state === undefined ? undefined : stateInFlag(state, model);
  const { gatherFindings } = await import('../../render/report/findings.js');
  const { writeUp } = await import('../../render/report/report.js');

  const findings = await supervised(options, (all) =>
    gatherFindings(model, { ...all, steps, state: start }),
  );
  const {
    html,
    plan: result,
    omissions,
    cutBy,
  } = await interruptibly(async (signal) => {
    const budget = new OutputBudget({ timeLimit: options.timeLimit, signal });
    return { ...(await writeUp(findings, budget)), cutBy: budget.stoppedBy };
  });
  await writeOutputs([{ path: output, chunks: [html] }]);

  const bytes = Buffer.byteLength(html);
  const stoppedBy = result.stoppedBy ?? findings.forecast?.stoppedBy ?? cutBy;
  if (json) {
    const { policy, ...figures } = result;
    printJson({ file: output, bytes, omissions, ...figures, stoppedBy });
  } else if (isStandardOutput(output)) tell(planSummary(model, result));
  else {
    const size = `${formatCount(Math.ceil(bytes / 1000))} kB`;
    print([
      ...planSummary(model, result),
      '',
      `Wrote ${output} (${size}). It opens in a browser, offline.`,
    ]);
  }
  warn(result.warnings ?? []);
  if (!json) tell(omissions.map((omission) => `note: ${omission}`));
  if (!result.converged) tell(stopAdvice(result));
  if (stoppedBy) process.exitCode = 2;
}
