import { type Command, Option } from 'commander';
import { questionOf } from '../../analysis/forecast/question.js';
import {
  DEFAULT_SAMPLES,
  type Forecast,
  FORECAST_METHODS,
  type ForecastOptions,
} from '../../analysis/forecast/types.js';
import type { Model } from '../../model/model.js';
import { QueryError } from '../../support/errors.js';
import { suggest } from '../../support/suggestion.js';
import { behaviourAt, behaviourPath } from '../flags/behaviour-flag.js';
import { once, positiveInteger, repeated, seedNumber } from '../flags/flag-values.js';
import { JSON_OPTION, POLICY_OPTION } from '../flags/help.js';
import { addFollowingFlags, type FollowingFlags } from '../flags/planning-flags.js';
import { inputsOf, modelAt, type ModelFiles, onModel } from '../input/model-input.js';
import { stateInFlag } from '../input/questions.js';
import { checkInputs } from '../inputs.js';
import { forecastSummary } from '../output/forecast-summary.js';
import { stoppedAfter } from '../output/wording.js';
import { policyWithin } from '../runtime/default-policy.js';
import { defaultMemoryLimit } from '../runtime/machine.js';
import { print, printJson, tell, warn } from '../runtime/standard-streams.js';
import { watched } from '../runtime/supervised.js';

interface Flags extends Omit<ForecastOptions, 'policy' | 'state' | 'signal'>, FollowingFlags {
  readonly state?: string;
  readonly show?: readonly string[];
  readonly json?: boolean;
}

export const EXAMPLES = [
  'forecast models/pump.json --steps 20 --event broken',
  'forecast models/pump.json --steps 20 --policy run --state wear=1,demand=low,spare=true',
  'forecast models/grid.json --steps 50 --policy random --event "x == 4 && y == 3" --json',
];

export function define(command: Command): void {
  command
    .description('tell what will happen under a policy, step by step')
    .requiredOption(
      '--steps <count>',
      'how far to look ahead; at most the horizon',
      positiveInteger,
    )
    .option(...POLICY_OPTION)
    .option('--state <a=x,b=y>', "where to start (default: the model's initial state)", once)
    .option('--event <expression>', 'give the chance that this has held by each step')
    .optionsGroup('Method:')
    .addOption(
      new Option('--method <name>', 'auto samples only where an exact answer is dear')
        .choices(FORECAST_METHODS)
        .default('auto'),
    )
    .option(
      '--samples <count>',
      'the paths to draw, if it samples',
      positiveInteger,
      DEFAULT_SAMPLES,
    )
    .option('--seed <number>', 'the same seed gives the same paths', seedNumber, 0);
  addFollowingFlags(command, 'forecasting', 'for planning, and for an exact forecast')
    .optionsGroup('Output:')
    .option(
      '--show <variable>',
      'list all values of this variable alone; repeat the flag for more',
      repeated,
    )
    .option(...JSON_OPTION);
  onModel(command, run);
}

async function run(modelFiles: ModelFiles, flags: Flags): Promise<void> {
  const {
    policy,
    state,
    timeLimit,
    memoryLimit = defaultMemoryLimit(),
    show,
    json,
    ...rest
  } = flags;
  checkInputs([...inputsOf(modelFiles), behaviourPath(policy)]);
  const model = await modelAt(modelFiles);
  const shown = show && variablesNamed(show, model);
  const start = state === undefined ? undefined : stateInFlag(state, model);
  const given = policy === undefined ? undefined : await behaviourAt(policy, model);
  const question = questionOf(model, { ...rest, policy: given, state: start }, '--event');

  const { objective, discount, horizon, steps, samples } = question;
  const planning = given
    ? undefined
    : await policyWithin(question.model, { objective, discount, horizon, timeLimit, memoryLimit });
  const behaviour = given ?? planning?.policy;
  if (!behaviour) {
    if (json) printJson({ steps: [], stoppedBy: planning?.stoppedBy });
    return tell(['Nothing was forecast. "--policy random" needs no planning.']);
  }
  const { answer } = await import('../../analysis/forecast/forecast.js');
  const result = await watched((signal, showProgress) =>
    answer(question, behaviour, { signal, timeLimit, memoryLimit }, showProgress),
  );

  const { stoppedBy } = result;
  if (json) printJson({ ...plain(result, model), stoppedBy: stoppedBy ?? planning?.stoppedBy });
  else if (result.steps.length > 0) {
    print(forecastSummary(model, behaviour, result, { event: flags.event, shown }));
  }
  warn(result.warnings);
  if (!stoppedBy) return;
  tell([
    result.exact
      ? stoppedAfter(stoppedBy, Math.max(0, result.steps.length - 1), steps, 'step')
      : stoppedAfter(stoppedBy, result.samples!, samples, 'sample'),
  ]);
  process.exitCode = 2;
}

function variablesNamed(names: readonly string[], { variables }: Model): Model['variables'] {
  return [...new Set(names)].map((name) => {
    const variable = variables.find((known) => known.name.normalize() === name.normalize());
    if (variable) return variable;
    const known = variables.map((other) => other.name);
    throw new QueryError(`Unknown variable "${name}". ${suggest(name, known)}`, { file: '--show' });
  });
}

/** With each distribution as `{ value: probability }`, over all of the variable's values. */
function plain(result: Forecast, { variables }: Model): object {
  const steps = result.steps.map((step) => ({
    ...step,
    variables: Object.fromEntries(
      variables.map(({ name, values }) => [
        name,
        Object.fromEntries(values.map((value) => [value, step.variables[name].probability(value)])),
      ]),
    ),
  }));
  return { ...result, steps };
}
