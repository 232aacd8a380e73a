import type { Command } from 'commander';
import type { DecidingVariable } from '../../analysis/deciding-variables.js';
import {
  explainEach,
  type ExplainedAction,
  type ExplainOptions,
  type Explanation,
} from '../../analysis/explain.js';
import type { StateSpace } from '../../model/state-space.js';
import { counted, formatFixed, formatValue } from '../../support/numbers.js';
import { listSome } from '../../support/suggestion.js';
import { policyAt } from '../flags/behaviour-flag.js';
import { filePath, repeated } from '../flags/flag-values.js';
import { JSON_OPTION, STATES_OPTION, STEPS_LEFT_OPTION } from '../flags/help.js';
import { addLimitFlags, addProblemFlags } from '../flags/planning-flags.js';
import { inputsOf, modelAt, type ModelFiles, onModel } from '../input/model-input.js';
import { noStateError, questionsInFile, stateInFlag } from '../input/questions.js';
import { checkInputs } from '../inputs.js';
import { aligned, boundOf } from '../output/wording.js';
import { print, printJson, tell, warn } from '../runtime/standard-streams.js';
import { supervised } from '../runtime/supervised.js';

const MOST_ACTIONS_SHOWN = 30;

interface Flags extends Omit<ExplainOptions, 'policy'> {
  readonly state?: readonly string[];
  readonly states?: string;
  readonly policy?: string;
  readonly json?: boolean;
}

export const EXAMPLES = [
  'explain models/pump.json --state wear=2,demand=low,spare=true',
  'explain models/pump.json --policy pump.policy.json --states states.json',
];

export function define(command: Command): void {
  command
    .description('rank the actions of a state, and say where their values come from')
    .option(
      '--state <a=x,b=y>',
      'a value for each variable; repeat the flag for more states',
      repeated,
    )
    .option(...STATES_OPTION)
    .option(...STEPS_LEFT_OPTION)
    .option('--policy <file>', 'a file from "plan -o" (default: plan one)', filePath);
  addProblemFlags(command, 'the most that a value may be off');
  addLimitFlags(command)
    .optionsGroup('Output:')
    .option(...JSON_OPTION);
  onModel(command, run);
}

async function run(
  modelFiles: ModelFiles,
  { state: flags = [], states: file, policy: saved, json, ...options }: Flags,
): Promise<void> {
  checkInputs([...inputsOf(modelFiles), file, saved]);
  const model = await modelAt(modelFiles);
  const { space } = model.parts.signature;
  const states = [
    ...flags.map((flag) => stateInFlag(flag, model)),
    ...(await questionsInFile(file, space)).map(({ state }) => state),
  ];
  if (states.length === 0) throw noStateError(space);
  const policy = saved === undefined ? undefined : await policyAt(saved, model);
  const explanations = await supervised(options, (all) =>
    explainEach(model, states, { ...all, policy }),
  );
  if (json) printJson(explanations.length === 1 && !file ? explanations[0] : explanations);
  else print(explanations.flatMap((it) => ['', ...describe(it, space)]).slice(1));
  warn([...new Set(explanations.flatMap(({ warnings = [] }) => warnings))]);
  const [{ shortfall, errorBound, gain }] = explanations;
  if (!shortfall) return;
  const bound = boundOf(errorBound, gain === undefined ? 'total' : 'average');
  tell([`Not converged: ${shortfall.cause}.`, `Error bound: ${bound}. ${shortfall.advice}`]);
  // Values that are only less exact than asked for still rank the actions.
  if (errorBound === null || gain !== undefined || policy) process.exitCode = 2;
}

function describe(explanation: Explanation, space: StateSpace): string[] {
  const { state, stepsLeft, value, gain, action, actions, notAllowed, decidedBy } = explanation;
  const when = stepsLeft ? `, with ${counted(stepsLeft, 'step')} left` : '';
  const place = `In ${space.describe(space.encode(state))}${when}`;
  if (action === undefined) {
    return [
      `${place}, nothing is left to do: the state is terminal, and pays ${formatValue(value)}.`,
    ];
  }
  const hidden = actions.length - MOST_ACTIONS_SHOWN;
  return [
    `${place}, the best action is ${action}.`,
    ...(gain === undefined
      ? []
      : [
          `The gain is ${formatValue(gain)} per step. A value is what an action earns beyond that, in all.`,
        ]),
    '',
    ...actionTable(explanation),
    ...(hidden > 0 ? [`… and ${hidden} more, which --json lists.`] : []),
    ...actions.slice(0, MOST_ACTIONS_SHOWN).flatMap(ruinOf),
    ...(notAllowed.length > 0 ? [`Not allowed: ${listSome(notAllowed)}.`] : []),
    '',
    ...(decidedBy.length === 0
      ? [`No variable decides it: ${action} is optimal in every planned state.`]
      : ['It is decided by', ...aligned(decidedBy.map(decidingRow))]),
  ];
}

function actionTable({ actions }: Explanation): string[] {
  const names = Object.keys(actions[0].parts);
  const largest = Math.max(
    ...actions
      .flatMap(({ value, parts }) => [value, ...Object.values(parts)])
      .filter(Number.isFinite)
      .map(Math.abs)
      .slice(0, 1000),
  );
  // The same decimals everywhere, so that the parts can be seen to add up.
  const decimals = Math.min(Math.max(5 - Math.floor(Math.log10(largest || 1)), 0), 20);
  const show = (number?: number): string => {
    if (number === undefined) return '-';
    if (Number.isFinite(number)) return formatFixed(number, decimals);
    return number < 0 ? '-infinity' : 'infinity';
  };
  const rows = [
    ['Action', 'Value', 'Loss', ...names],
    ...actions
      .slice(0, MOST_ACTIONS_SHOWN)
      .map(({ action, value, parts, optimal }) => [
        action,
        show(value),
        optimal ? 'best' : show(actions[0].value - value),
        ...names.map((name) => show(parts[name])),
      ]),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return aligned(
    rows.map((row) => row.map((cell, at) => (at === 0 ? cell : cell.padStart(widths[at])))),
  );
}

/** Why an action is worth minus infinity, if it is. */
function ruinOf({ action, value, gain }: ExplainedAction): string[] {
  if (value > -Infinity) return [];
  return gain === undefined
    ? [`${action} may lead to a state that is worth minus infinity.`]
    : [`${action} lowers the gain for good, to ${formatValue(gain)} per step.`];
}

function decidingRow({ variable, value, otherwise }: DecidingVariable): string[] {
  const changes = otherwise.map(
    ({ values, action }) => `at ${listSome(values)}: ${action ?? 'terminal'}`,
  );
  return [`  ${variable}=${value}`, changes.join('; ') || 'together with other variables'];
}
