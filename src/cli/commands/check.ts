import type { Command } from 'commander';
import { checkPlannable } from '../../engines/reachability/check-plannable.js';
import { valueList } from '../../graph/value-list.js';
import { countActions, isListable } from '../../model/listing.js';
import type { Model } from '../../model/model.js';
import type { Variable } from '../../model/variable.js';
import { declaredActionsOf } from '../../policy/policy-data.js';
import { tailWarnings } from '../../problem/validation/build-model.js';
import { FmdpError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { counted, formatCount } from '../../support/numbers.js';
import { listSome } from '../../support/suggestion.js';
import { JSON_OPTION } from '../flags/help.js';
import { modelAt, type ModelFiles, onModel } from '../input/model-input.js';
import { describeMistakes, inReadingOrder } from '../output/describe-error.js';
import { aligned, modelRows, objectiveOf } from '../output/wording.js';
import { print, printJson, tell, warn } from '../runtime/standard-streams.js';

const MOST_VARIABLES_SHOWN = 50;
const MOST_CHOICES_SHOWN = 12;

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
  const tails = tailWarnings(model);
  warn(tails);
  if (json) printJson(modelRecord(model, tails));
  else print(description(model));
}

function modelRecord(model: Model, tails: readonly string[]): object {
  const { name, description, variables, stateCount, discount, horizon, epsilon, parts } = model;
  return {
    ...{ name, description, variables },
    actions: isListable(parts) ? model.actions : null,
    actionCount: countActions(parts) ?? null,
    declaredActions: declaredActionsOf(parts.actions),
    ...{ stateCount, objective: model.objective, discount, horizon, epsilon },
    terminalStates: parts.terminalStates?.length,
    warnings: [...model.warnings, ...tails],
  };
}

function description(model: Model): string[] {
  const choosing = model.parts.actions.filter(({ choices }) => choices?.length);
  const tooMany = `Its actions are more than the ${formatCount(LIMITS.actions)} that can be planned exactly.`;
  return [
    ...overview(model),
    ...['', 'Variables', ...variableRows(model.variables, MOST_VARIABLES_SHOWN)],
    ...choosing
      .slice(0, MOST_CHOICES_SHOWN)
      .flatMap(({ name, choices }) => [
        '',
        `Choices of ${name}`,
        ...variableRows(choices!, MOST_CHOICES_SHOWN),
      ]),
    '',
    isListable(model.parts) ? 'The model is valid.' : `The model is valid. ${tooMany}`,
  ];
}

function recordOf({ message, reason, file, line, column }: FmdpError): object {
  return { message, reason, file, line, column };
}

function overview(model: Model): string[] {
  const { actions, goals, initial } = model.parts;
  const weights = goals.map(({ name, weight }) => `${name} (weight ${weight})`);
  return aligned([
    ...modelRows(model),
    ['Objective', `${objectiveOf(model)}, epsilon ${model.epsilon}`],
    [
      'Actions',
      listSome(actions.map(({ name, choices }) => (choices?.length ? `${name}(…)` : name))),
    ],
    ...(goals.length > 0 ? [['Goals', listSome(weights)]] : []),
    [
      'Start',
      initial ? 'given, so only reachable states are planned' : 'none, so all states are planned',
    ],
    ...endRows(model),
  ]);
}

/** In a flat model a misspelt next state becomes a terminal one, so they are shown. */
function endRows({ parts: { terminal, terminalStates } }: Model): string[][] {
  if (!terminalStates) return terminal ? [['End', 'at a terminal state']] : [];
  const list = terminalStates.length > 0 ? `: ${listSome(terminalStates)}` : '';
  return [['End', `${counted(terminalStates.length, 'state')} taken as terminal${list}`]];
}

function variableRows(variables: readonly Variable[], most: number): string[] {
  const shown = variables.slice(0, most);
  const rows = shown.map((variable) => [`  ${variable.name}`, listSome(valueList(variable))]);
  const rest = variables.length - shown.length;
  return [...aligned(rows), ...(rest > 0 ? [`  and ${rest} more; --json lists them all`] : [])];
}
