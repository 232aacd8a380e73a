import type { Command } from 'commander';
import { checkPlannable } from '../../engines/reachability/check-plannable.js';
import { valueList } from '../../graph/value-list.js';
import type { Model } from '../../model/model.js';
import { FmdpError } from '../../support/errors.js';
import { listSome } from '../../support/suggestion.js';
import { JSON_OPTION } from '../flags/help.js';
import { modelAt, type ModelFiles, onModel } from '../input/model-input.js';
import { describeMistakes, inReadingOrder } from '../output/describe-error.js';
import { aligned, modelRows, objectiveOf } from '../output/wording.js';
import { print, printJson, tell } from '../runtime/standard-streams.js';

const MOST_VARIABLES_SHOWN = 50;
const JSON_FIELDS = [
  'name',
  'description',
  'variables',
  'actions',
  'stateCount',
  'discount',
  'horizon',
  'epsilon',
  'warnings',
] as const;

export const EXAMPLES = ['check models/pump.json', 'check factory.dat --json'];

export function define(command: Command): void {
  command
    .description('list the mistakes in a model, or describe it, without planning')
    .option(...JSON_OPTION);
  onModel(command, run);
}

async function run(modelFiles: ModelFiles, { json }: { readonly json?: boolean }): Promise<void> {
  let model: Model;
  try {
    model = await modelAt(modelFiles);
    checkPlannable(model);
  } catch (error) {
    if (!(error instanceof FmdpError)) throw error;
    tell(describeMistakes(error));
    if (json) printJson({ errors: inReadingOrder(error).map(recordOf) });
    process.exitCode = 1;
    return;
  }
  if (json) printJson(Object.fromEntries(JSON_FIELDS.map((field) => [field, model[field]])));
  else
    print([...overview(model), '', 'Variables', ...variableRows(model), '', 'The model is valid.']);
}

function recordOf({ message, reason, file, line, column }: FmdpError): object {
  return { message, reason, file, line, column };
}

function overview(model: Model): string[] {
  const { goals, initial, terminal } = model.parts;
  const weights = goals.map(({ name, weight }) => `${name} (weight ${weight})`);
  return aligned([
    ...modelRows(model),
    ['Objective', `${objectiveOf(model)}, epsilon ${model.epsilon}`],
    ['Actions', listSome(model.actions)],
    ...(goals.length > 0 ? [['Goals', listSome(weights)]] : []),
    [
      'Start',
      initial ? 'given, so only reachable states are planned' : 'none, so all states are planned',
    ],
    ...(terminal ? [['End', 'at a terminal state']] : []),
  ]);
}

function variableRows({ variables }: Model): string[] {
  const shown = variables.slice(0, MOST_VARIABLES_SHOWN);
  const rows = shown.map((variable) => [`  ${variable.name}`, listSome(valueList(variable))]);
  const rest = variables.length - shown.length;
  return [...aligned(rows), ...(rest > 0 ? [`  and ${rest} more; --json lists them all`] : [])];
}
