import { FormulaBuilder } from '../../model/formula-builder.js';
import type { Model } from '../../model/model.js';
import { Signature } from '../../model/signature.js';
import type { Variable } from '../../model/variable.js';
import { buildModel } from '../../problem/validation/build-model.js';
import { locate, ModelError, OptionError } from '../../support/errors.js';
import { suggest } from '../../support/suggestion.js';
import { checkLimit, quote } from '../checks.js';
import { ActionFormulas, hasRandomReward, STATE } from './action-formulas.js';
import { type Choice, choicesOf } from './choices.js';
import { type Process, withTerminalStates } from './endings.js';
import type { FlatOptions, Settings, Transitions } from './transitions.js';

/** Drawing the row takes a case for each choice and each value of the draw. Past this, it is not. */
const MOST_DRAWN_CASES = 300_000;

/** Makes a model with the one variable `state`, in which a state without actions is terminal. */
export function flatModel(
  given: Transitions,
  settings: Settings & FlatOptions,
  warnings: readonly string[] = [],
): Model {
  const where = { file: settings.file };
  checkLimit('actions', given.actions.length, where);
  checkLimit('stateActionPairs', given.states.length * given.actions.length, where);
  const grouped = choicesOf(given);
  try {
    if (grouped.faults.length === 0 || settings.start !== undefined)
      return modelOf(given, grouped, settings, warnings);
  } catch (error) {
    if (!(error instanceof ModelError) || grouped.faults.length === 0) throw error;
  }
  // These have the rows of the table, which the model's own errors lack.
  const [first, ...others] = grouped.faults;
  throw Object.assign(first, { others });
}

function modelOf(
  given: Transitions,
  grouped: ReturnType<typeof choicesOf>,
  { start, horizonInUse, ...settings }: Settings & FlatOptions,
  warnings: readonly string[],
): Model {
  const where = { file: settings.file };
  const { table, choices } = withTerminalStates({ table: given, choices: grouped.choices });
  checkLimit('domainSize', table.states.length, where);
  if (choices.length === 0) throw new ModelError('No action is allowed in any state.', where);

  const hasRandomRewards = choices.some((choice) => hasRandomReward(table, choice));
  const draws = hasRandomRewards ? rowDraw({ table, choices }) : [];
  const notes = [...warnings, ...grouped.warnings];
  if (hasRandomRewards && draws.length === 0) {
    const note =
      'The table is too large to keep a reward for each transition, so each action pays its mean. ' +
      'Values and policies are the same, but simulated returns spread differently.';
    notes.push(locate(note, where));
  }

  const signature = new Signature([{ name: 'state', values: table.states }], draws);
  const builder = new FormulaBuilder(signature);
  const formulas = new ActionFormulas(builder, table);
  const isTerminal = table.states.map(() => true);
  const byAction = table.actions.map((): Choice[] => []);
  for (const choice of choices) {
    isTerminal[choice.state] = false;
    byAction[choice.action].push(choice);
  }
  const terminalStates = table.states.filter((_, state) => isTerminal[state]);
  const terminal = builder.switch(
    STATE,
    isTerminal.map((it) => builder.number(Number(it))),
  );
  const first = start === undefined ? undefined : indexOfStart(signature, start, settings);
  return buildModel(
    {
      ...settings,
      signature,
      definitions: new Map(),
      dynamics: new Map(),
      actions: table.actions.map((name, at) => formulas.action(name, byAction[at], isTerminal)),
      goals: [],
      terminal: terminalStates.length > 0 ? { formula: terminal } : undefined,
      terminalStates,
      initial: first === undefined ? undefined : [{ formula: formulas.states[first] }],
    },
    notes,
    undefined,
    { horizonInUse },
  );
}

/** The draw that says which of a choice's rows happens; none if that would take too much. */
function rowDraw({ choices }: Process): Variable[] {
  const length = choices.reduce((most, { rows }) => Math.max(most, rows.length), 0);
  if (length * choices.length > MOST_DRAWN_CASES) return [];
  return [{ name: 'outcome', values: Array.from({ length }, (_, at) => at) }];
}

function indexOfStart({ space }: Signature, start: string | number, { file }: Settings): number {
  const index = space.indexOf(STATE, start);
  if (index >= 0) return index;
  const { values } = space.variables[STATE];
  const advice =
    typeof values[0] === 'number'
      ? `The states are numbers from ${values[0]} to ${values.at(-1)}.`
      : suggest(String(start), values.map(String));
  throw new OptionError(`The start ${quote(String(start))} is not a state. ${advice}`, { file });
}
