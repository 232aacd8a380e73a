import type { Command } from 'commander';
import type { PlanOptions } from '../../planning/options.js';
import { plan } from '../../planning/plan.js';
import { OptionError } from '../../support/errors.js';
import { OutputBudget } from '../../support/output-budget.js';
import { filePath, once, positiveInteger } from '../flags/flag-values.js';
import {
  APPROXIMATE_OPTION,
  JSON_OPTION,
  MAX_ITERATIONS_OPTION,
  STATES_OPTION,
} from '../flags/help.js';
import {
  addLimitFlags,
  addProblemFlags,
  methodOption,
  seedOption,
} from '../flags/planning-flags.js';
import type { PlotFlags } from '../flags/plot-flags.js';
import { inputsOf, modelAt, type ModelFiles, onModel } from '../input/model-input.js';
import { answer, answerTable, questionsInFile, withDecisions } from '../input/questions.js';
import { checkInputs } from '../inputs.js';
import { checkOutputs, isStandardOutput } from '../output/outputs.js';
import { type PlanFiles, writePlanFiles } from '../output/plan-files.js';
import { planSummary, policySummary, stopAdvice } from '../output/plan-summary.js';
import type { TableFlags } from '../output/table-file.js';
import { interruptibly } from '../runtime/host.js';
import { print, printJson, tell, warn } from '../runtime/standard-streams.js';
import { supervised } from '../runtime/supervised.js';

interface Flags extends Omit<PlanOptions, 'policy'>, PlanFiles, PlotFlags, TableFlags {
  readonly policy?: string;
  readonly states?: string;
  readonly json?: boolean;
}

export const EXAMPLES = [
  'models/coffee.json',
  'plan models/pump.json --horizon 20 -o pump.policy.json',
  'plan models/coffee.json --svg policy.svg --rules rules.md',
  'plan models/inventory.json --table policy.csv --q-values',
  'plan models/inventory.json --plot policy.svg --axes "stock,due[1]" --at "due[2]=0"',
  'plan large.spudd --time-limit 60 --states states.json --json',
];

export function define(command: Command): void {
  command.description('find the optimal policy of a model (the default)');
  addProblemFlags(command, 'the largest error allowed in a value')
    .addOption(methodOption())
    .option(
      '--policy <policy>',
      'start policy iteration from a saved policy, a rule or "random"',
      filePath,
    )
    .option(...APPROXIMATE_OPTION)
    .addOption(seedOption());
  addLimitFlags(command, 'the best policy so far, and exit status 2')
    .option(...MAX_ITERATIONS_OPTION)
    .optionsGroup('Output (- is standard output):')
    .option('-o, --output <file>', 'save the policy, for "query"', filePath)
    .option('--table <file>', "write each state's action and value, as CSV", filePath)
    .option('--q-values', 'give that table a column for each action')
    .option('--steps-left <count>', 'for that table (default: the horizon)', positiveInteger)
    .option('--rules <file>', 'write the policy as rules: .md or .csv', filePath)
    .option('--dot <file>', 'draw the policy for Graphviz', filePath)
    .option('--svg <file>', 'draw the policy as SVG', filePath)
    .option('--value-dot <file>', 'draw the value function for Graphviz', filePath)
    .option('--value-svg <file>', 'draw the value function as SVG', filePath)
    .option('--plot <file>', 'plot the policy over one or two variables, as SVG', filePath)
    .option('--value-plot <file>', 'plot the values likewise', filePath)
    .option('--axes <x,y>', 'their variables, or "step" (default: those that matter most)', once)
    .option('--at <a=x,b=y>', 'fix their other variables (default: as at the start)', once)
    .option(...STATES_OPTION)
    .option(...JSON_OPTION);
  onModel(command, run);
}

async function run(modelFiles: ModelFiles, flags: Flags): Promise<void> {
  const {
    output,
    table,
    qValues,
    stepsLeft,
    rules,
    dot,
    svg,
    valueDot,
    valueSvg,
    plot,
    valuePlot,
    axes,
    at,
    states,
    json,
    policy: first,
    ...options
  } = flags;
  const files = {
    '-o': output,
    '--table': table,
    '--rules': rules,
    '--dot': dot,
    '--svg': svg,
    '--value-dot': valueDot,
    '--value-svg': valueSvg,
    '--plot': plot,
    '--value-plot': valuePlot,
  };
  const behaviours = first === undefined ? undefined : await import('../flags/behaviour-flag.js');
  const inputs = [...inputsOf(modelFiles), states, behaviours?.behaviourPath(first)];
  checkInputs(inputs);
  if (output && /\.(csv|tsv|xlsx?)$/i.test(output)) {
    const reason =
      '-o saves a policy file, which is JSON. For a spreadsheet, use --table FILE.csv.';
    throw new OptionError(reason, { file: output });
  }
  if (rules) (await import('../output/rules-file.js')).rulesWriterFor(rules);
  await checkOutputs({ ...files, '--json': json ? '-' : undefined }, inputs);
  const model = await modelAt(modelFiles);
  const questions = await questionsInFile(states, model.parts.signature.space);
  const tables =
    (table ?? qValues ?? stepsLeft) ? await import('../output/table-file.js') : undefined;
  await tables?.checkTable(model, flags, options);
  const plotFlags = (axes ?? at) === undefined ? undefined : await import('../flags/plot-flags.js');
  const view = plotFlags?.plotOptionsOf(flags, model.variables, options.horizon ?? model.horizon);

  const start = await behaviours?.behaviourAt(first!, model);

  const result = await supervised({ ...options, policy: start }, (all) => plan(model, all));
  const { policy, ...figures } = result;
  const queries = answer(policy, questions);
  const tabulate = tables?.tableFile.bind(undefined, model, policy, flags);
  const unwritten = await interruptibly((signal) =>
    writePlanFiles(
      policy,
      { ...flags, tabulate },
      new OutputBudget({ timeLimit: options.timeLimit, signal }),
      {
        ...view,
        state: result.initial?.state,
      },
    ),
  );

  if (json) {
    const solved = result.converged ? policy.horizon : result.iterations;
    printJson({
      objective: policy.objective,
      ...figures,
      initial: result.initial && withDecisions(policy, result.initial),
      stepsSolved: result.method ? undefined : policy.horizon && solved,
      queries: queries.map((query) => withDecisions(policy, query)),
    });
  } else {
    const show = Object.values(files).some(isStandardOutput) ? tell : print;
    show(planSummary(model, result));
    show(['', ...(states ? answerTable(queries, policy.space) : policySummary(result))]);
  }
  warn(result.warnings ?? []);
  if (!result.converged) tell(stopAdvice(result));
  tell(unwritten);
  if (!result.converged || unwritten.length > 0) process.exitCode = 2;
}
