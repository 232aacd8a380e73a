import type { Command } from 'commander';
import { readPolicy } from '../../node/read-policy.js';
import { checkStepsLeft } from '../../policy/policy-data.js';
import type { Policy } from '../../policy/policy.js';
import { formatBound } from '../../support/numbers.js';
import { repeated } from '../flags/flag-values.js';
import { JSON_OPTION, STATES_OPTION, STEPS_LEFT_OPTION } from '../flags/help.js';
import {
  answer,
  answerTable,
  noStateError,
  questionInFlag,
  questionsInFile,
  withDecisions,
} from '../input/questions.js';
import { checkInputs, inputAt } from '../inputs.js';
import { print, printJson, warn } from '../runtime/standard-streams.js';

interface Flags {
  readonly state?: readonly string[];
  readonly states?: string;
  readonly stepsLeft?: number;
  readonly json?: boolean;
}

export const EXAMPLES = [
  'query pump.policy.json --state wear=2,demand=low,spare=true',
  'query pump.policy.json --states states.json --steps-left 3 --json',
];

export function define(command: Command): void {
  command
    .description('ask a saved policy for the best actions and the value of states')
    .argument('<policy>', 'a file from "plan -o"; - for standard input')
    .option(
      '--state <a=x,b=y>',
      'a value for each variable; repeat the flag for more states',
      repeated,
    )
    .option(...STATES_OPTION)
    .option(...STEPS_LEFT_OPTION)
    .option(...JSON_OPTION)
    .action(run);
}

async function run(path: string, { state = [], states, stepsLeft, json }: Flags): Promise<void> {
  checkInputs([path, states]);
  const policy = await readPolicy(inputAt(path));
  const { space, objective, converged, errorBound, horizon } = policy;
  if (state.length === 0 && states === undefined) throw noStateError(space);
  // Checked apart from the states, so that the message does not point at one of them.
  checkStepsLeft(horizon, stepsLeft);

  const questions = state.map((text) => questionInFlag(text, space));
  const queries = answer(policy, questions.concat(await questionsInFile(states, space)), stepsLeft);
  warn(warningsOf(policy, stepsLeft));
  if (json)
    printJson({
      objective,
      converged,
      errorBound,
      stepsLeft: horizon && (stepsLeft ?? horizon),
      queries: queries.map((query) => withDecisions(policy, query)),
    });
  else print(answerTable(queries, space));
}

function warningsOf(
  { kind, objective, converged, errorBound, horizon }: Policy,
  stepsLeft?: number,
): string[] {
  const warnings: string[] = [];
  if (kind === 'anytime') {
    warnings.push('This policy is not proven optimal, and its values are only estimates.');
  } else if (!converged) {
    const figures = objective === 'average' ? 'gains' : 'values';
    const bound = errorBound === null ? 'any amount' : formatBound(errorBound);
    warnings.push(`This policy has not converged: ${figures} may be off by ${bound}.`);
  }
  if (stepsLeft !== undefined && horizon === undefined) {
    warnings.push('This policy has no horizon, so --steps-left changes nothing.');
  }
  return warnings;
}
