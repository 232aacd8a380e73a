import type { Command } from 'commander';
import type { AnalysisOptions } from '../../analysis/analysis-context.js';
import { evaluate, type Evaluation } from '../../analysis/evaluate.js';
import type { Model } from '../../model/model.js';
import type { Behaviour } from '../../policy/fixed/behaviour.js';
import { checkPolicyFits } from '../../policy/fixed/policy-fit.js';
import { Policy } from '../../policy/policy.js';
import { counted, formatValue } from '../../support/numbers.js';
import { listSome } from '../../support/suggestion.js';
import { behaviourAt, behaviourPath } from '../flags/behaviour-flag.js';
import { filePath } from '../flags/flag-values.js';
import { JSON_OPTION, STATES_OPTION } from '../flags/help.js';
import { addLimitFlags, addProblemFlags } from '../flags/planning-flags.js';
import { inputsOf, modelAt, type ModelFiles, onModel } from '../input/model-input.js';
import { answer, answerTable, questionsInFile } from '../input/questions.js';
import { checkInputs } from '../inputs.js';
import { stopWords } from '../output/plan-summary.js';
import { aligned, boundOf, objectiveOf } from '../output/wording.js';
import { print, printJson, tell, warn } from '../runtime/standard-streams.js';
import { supervised } from '../runtime/supervised.js';

interface Flags extends AnalysisOptions {
  readonly policy: string;
  readonly states?: string;
  readonly json?: boolean;
}

export const EXAMPLES = [
  'evaluate models/pump.json --policy random',
  "evaluate models/pump.json --policy 'broken ? (spare ? repair : order) : run'",
  'evaluate models/pump.json --policy pump.policy.json --states states.json --json',
];

export function define(command: Command): void {
  command
    .description('find what a policy or a rule earns, and its regret against the optimum')
    .requiredOption(
      '--policy <policy>',
      'a saved policy, a rule or its file, or "random"',
      filePath,
    );
  addProblemFlags(command, 'the most that a value may be off');
  addLimitFlags(command, 'the values so far, and exit status 2')
    .optionsGroup('Output:')
    .option(...STATES_OPTION)
    .option(...JSON_OPTION);
  onModel(command, run);
}

async function run(
  modelFiles: ModelFiles,
  { policy, states, json, ...options }: Flags,
): Promise<void> {
  checkInputs([...inputsOf(modelFiles), behaviourPath(policy), states]);
  const model = await modelAt(modelFiles);
  const { space } = model.parts.signature;
  const behaviour = await behaviourAt(policy, model);
  const questions = await questionsInFile(states, space);

  const evaluation = await supervised(options, (all) => evaluate(model, behaviour, all));
  const queries = answer(evaluation, questions);
  warn([...warningsOf(model, behaviour, evaluation), ...(evaluation.warnings ?? [])]);
  if (json) printJson({ ...evaluation, queries });
  else
    print([...summary(model, evaluation), ...(states ? ['', ...answerTable(queries, space)] : [])]);
  if (evaluation.stoppedBy) {
    const [cause, advice] = stopWords(evaluation);
    tell([`Not converged: ${cause}.`, ...(evaluation.shortfall ? [advice] : [])]);
    process.exitCode = 2;
  }
}

function warningsOf(model: Model, behaviour: Behaviour, evaluation: Evaluation): string[] {
  if (!(behaviour instanceof Policy)) return [];
  const warnings = checkPolicyFits(behaviour, model, evaluation.horizon);
  const [planned, evaluated] = [behaviour, evaluation].map(objectiveOf);
  if (planned === evaluated) return warnings;
  const difference = `The policy was planned for ${planned}, and is evaluated for ${evaluated}.`;
  return [...warnings, `${difference} --objective, --discount and --horizon change that.`];
}

function summary(model: Model, evaluation: Evaluation): string[] {
  const { initial, regret, errorBound, objective, minusInfinityStates: lost } = evaluation;
  const isAverage = objective === 'average';
  const amount = (figure: number): string =>
    figure === -Infinity ? 'minus infinity' : formatValue(figure) + (isAverage ? ' per step' : '');
  const { space } = model.parts.signature;
  const rows = [
    ...(model.name ? [['Model', model.name]] : []),
    ['Objective', objectiveOf(evaluation)],
    ['Error bound', boundOf(errorBound, objective)],
    ...(lost
      ? [['No value', `${counted(lost, 'state')} worth minus infinity under the policy`]]
      : []),
  ];
  const earned = initial?.gain ?? initial?.value;
  if (initial) rows.push([isAverage ? 'Gain' : 'Value', `${amount(earned!)} from the start`]);
  if (!regret) return aligned([...rows, ['Regret', 'unknown: the optimum was not found in time']]);
  if (regret.max <= (regret.errorBound ?? model.epsilon)) {
    const quality = isAverage ? 'has the optimal gain' : 'is optimal';
    return aligned([...rows, ['Regret', `none: the policy ${quality} in every planned state`]]);
  }
  if (initial) {
    rows.push(['Optimum', amount(earned! + regret.initial!)]);
    rows.push(['Regret', amount(regret.initial!)]);
    // Mostly a gain is the same in all states, and then no state is the worst.
    if (isAverage && regret.max - regret.initial! <= (regret.errorBound ?? 0)) return aligned(rows);
  }
  const earns = (value: number, actions: readonly string[]): string =>
    `${amount(value)}, beginning with ${listSome(actions)}`;
  const worst = regret.max === Infinity ? 'infinite' : amount(regret.max);
  return aligned([
    ...rows,
    ['Worst regret', `${worst} in ${space.describe(space.encode(regret.state))}`],
    ['  the policy', earns(regret.value, regret.actions)],
    ['  the optimum', earns(regret.optimalValue, regret.optimalActions)],
  ]);
}
