import type { Command } from 'commander';
import { valueList } from '../../graph/value-list.js';
import { FmdpError } from '../../support/errors.js';
import type { Model } from '../../model/model.js';
import { listSome } from '../../support/suggestion.js';
import { checkPlannable } from '../../engines/reachability/check-plannable.js';
import { describeMistakes, inReadingOrder } from '../output/describe-error.js';
import { examples, JSON_OPTION } from '../flags/help.js';
import { modelAt, type ModelFiles, onModel } from '../input/model-input.js';
import { print, printJson, tell } from '../runtime/standard-streams.js';
import { aligned, objectiveOf, sizeOf } from '../output/wording.js';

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

export function define(command: Command): void {
  command
    .description('list the mistakes in a model, or describe it, without planning')
    .option(...JSON_OPTION)
    .addHelpText('after', examples('check models/pump.json', 'check factory.dat --json'));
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
  const rows = {
    Model: model.name,
    Size: sizeOf(model),
    Objective: `${objectiveOf(model)}, epsilon ${model.epsilon}`,
    Actions: listSome(model.actions),
    Goals: listSome(goals.map(({ name, weight }) => `${name} (weight ${weight})`)),
    Start: initial
      ? 'given, so only reachable states are planned'
      : 'none, so all states are planned',
    End: terminal && 'at a terminal state',
  };
  return aligned(Object.entries(rows).flatMap(([title, text]) => (text ? [[title, text]] : [])));
}

function variableRows({ variables }: Model): string[] {
  const shown = variables.slice(0, MOST_VARIABLES_SHOWN);
  const rows = shown.map((variable) => [
    `  ${variable.name}`,
    listSome(valueList(variable, [...variable.values.keys()])),
  ]);
  const rest = variables.length - shown.length;
  return [...aligned(rows), ...(rest > 0 ? [`  and ${rest} more; --json lists them all`] : [])];
}
