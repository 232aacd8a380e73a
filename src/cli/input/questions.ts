import { type Decision, decisionOf } from '../../model/decision.js';
import type { Model } from '../../model/model.js';
import type { StateSpace } from '../../model/state-space.js';
import type { State } from '../../model/variable.js';
import { readText } from '../../node/input.js';
import { TERMINAL_LABEL } from '../../policy/leaf-styles.js';
import type { Policy } from '../../policy/policy.js';
import { OptionError, QueryError, type Whereabouts } from '../../support/errors.js';
import { formatValue } from '../../support/numbers.js';
import type { Source } from '../../support/source.js';
import { parseStateFlag } from '../flags/state-flag.js';
import { inputAt } from '../inputs.js';
import { aligned } from '../output/wording.js';
import { parseStatesFile, type Question } from './states-file.js';

interface Answer {
  readonly state: State;
  readonly value: number;
  readonly gain?: number;
  readonly actions: readonly string[];
}

/** The states of `--states`, each checked against the variables. */
export async function questionsInFile(
  path: string | undefined,
  space: StateSpace,
): Promise<Question[]> {
  if (path === undefined) return [];
  return parseStatesFile(await querySource(path, 'a JSON array of states'), space);
}

export function questionInFlag(text: string, space: StateSpace): Question {
  const where = { file: '--state' };
  return { state: located(where, () => parseStateFlag(text, space)), where };
}

export function noStateError(space: StateSpace): OptionError {
  const example = space.describe(new Int32Array(space.sizes.length));
  return new OptionError(`Name a state, as in --state ${example}, or give --states FILE.`);
}

export function stateInFlag(text: string, { parts }: Model): State {
  return questionInFlag(text, parts.signature.space).state;
}

export async function querySource(path: string, expected: string): Promise<Source> {
  const input = inputAt(path);
  return { file: input.name, text: await readText(input, { expected, Fault: QueryError }) };
}

export function answer(
  policy: Pick<Policy, 'objective' | 'value' | 'gain' | 'actions'>,
  questions: readonly Question[],
  stepsLeft?: number,
): Answer[] {
  return questions.map(({ state, where }) =>
    located(where, () => ({
      state,
      value: policy.value(state, stepsLeft),
      ...(policy.objective === 'average' && { gain: policy.gain(state) }),
      actions: policy.actions(state, stepsLeft),
    })),
  );
}

/** Where actions have choices, adds `decisions`: each of `actions`, taken apart. */
export function withDecisions<T extends Pick<Answer, 'actions'>>(
  { data: { declaredActions } }: Policy,
  found: T,
): T & { readonly decisions?: readonly Decision[] } {
  if (!declaredActions) return found;
  return { ...found, decisions: found.actions.map((name) => decisionOf(declaredActions, name)) };
}

export function answerTable(answers: readonly Answer[], space: StateSpace): string[] {
  const rows = answers.map(({ state, value, gain, actions }) => [
    actions.join(', ') || TERMINAL_LABEL,
    ...(gain === undefined ? [] : [formatValue(gain)]),
    formatValue(value),
    space.describe(space.encode(state)),
  ]);
  const figures = answers[0]?.gain === undefined ? ['Value'] : ['Gain', 'Bias'];
  return aligned([['Action', ...figures, 'State'], ...rows]);
}

export function located<T>(where: Whereabouts, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof QueryError ? new QueryError(error.reason, where) : error;
  }
}
