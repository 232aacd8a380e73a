import { readEvent } from '../../formats/json/questions.js';
import { OptionError } from '../../support/errors.js';
import { FormulaBuilder } from '../../model/formula-builder.js';
import type { Formula } from '../../model/formula.js';
import { Model } from '../../model/model.js';
import { OBJECTIVE_NAMES } from '../../model/objective.js';
import {
  ANYTHING,
  COUNT,
  oneOf,
  type OptionRule,
  RUN_RULES,
  validateOptions,
} from '../../support/option-rules.js';
import type { State } from '../../model/variable.js';
import { isBehaviour } from '../../policy/fixed/behaviour.js';
import { Policy } from '../../policy/policy.js';
import { underHorizon } from '../../problem/timing.js';
import { type Discounting, discountingFor } from '../../simulation/discounting.js';
import { DEFAULT_SAMPLES, FORECAST_METHODS, type ForecastOptions } from './types.js';

/** Each step has a chance for every value of every variable. */
const MOST_CHANCES = 4_000_000;

/** A forecast's options, checked and completed. */
export interface Question extends Discounting {
  /** Its `initial` is the start that was asked for, and its step runs to the horizon. */
  readonly model: Model;
  readonly steps: number;
  /** For each step, a formula of the state alone. */
  readonly event?: (step: number) => Formula;
  readonly method: NonNullable<ForecastOptions['method']>;
  readonly samples: number;
  readonly seed: number;
}

const RULES: Record<keyof ForecastOptions, OptionRule> = {
  ...RUN_RULES,
  objective: oneOf(OBJECTIVE_NAMES),
  policy: ['a Policy, a Rule or "random"', isBehaviour],
  state: ANYTHING,
  event: ['an expression in a string', (value) => typeof value === 'string'],
  method: oneOf(FORECAST_METHODS),
  samples: COUNT,
};

/** @param eventSource What an error in the event calls it. */
export function questionOf(model: Model, options: ForecastOptions, eventSource?: string): Question {
  checkArguments(model, options);
  const { steps, policy, state, event, method = 'auto', seed = 0 } = options;
  const discounting = discountingFor(options, policy instanceof Policy ? policy : undefined, model);
  if (steps > (discounting.horizon ?? Infinity)) {
    throw new OptionError(
      `Nothing follows the horizon of ${discounting.horizon} steps, so ${steps} cannot be forecast. ` +
        'Ask for fewer steps, or plan for a longer horizon.',
    );
  }
  // Throws if the state cannot come so early, and the policy's actions from there mean nothing.
  if (state && policy instanceof Policy && policy.kind === 'exact' && policy.stage().covered)
    policy.actions(state, Math.min(discounting.horizon ?? Infinity, policy.horizon!));
  const valueCount = model.variables.reduce((sum, { values }) => sum + values.length, 0);
  if (steps * valueCount > MOST_CHANCES) {
    throw new OptionError(
      `A forecast holds a chance for each step and value, and at most ${MOST_CHANCES} of them. ` +
        `That allows ${Math.floor(MOST_CHANCES / valueCount)} steps of this model, not ${steps}.`,
    );
  }
  return {
    ...discounting,
    model: underHorizon(startingIn(model, state), discounting.horizon),
    steps,
    event:
      event === undefined ? undefined : readEvent(model, { file: eventSource, text: event }, steps),
    method,
    samples: options.samples ?? DEFAULT_SAMPLES,
    seed,
  };
}

function checkArguments(model: Model, options: ForecastOptions): void {
  if (!(model instanceof Model)) throw new OptionError('Expected a model to forecast.');
  validateOptions(options ?? {}, RULES);
  if (options?.steps === undefined) {
    throw new OptionError('Say how far to forecast, as in { steps: 10 }.');
  }
}

/** Planning this model covers the start, even one that the model's own never leads to. */
function startingIn(model: Model, state: State | undefined): Model {
  const { signature, initial } = model.parts;
  const { space } = signature;
  if (state === undefined) {
    if (initial) return model;
    throw new OptionError(
      'The model has no initial state. Say where to start with --state (state in the library), ' +
        `as in --state ${space.describe(new Int32Array(space.sizes.length))}.`,
    );
  }
  const formulas = new FormulaBuilder(signature);
  const start = Array.from(space.encode(state), (index, variable) => ({
    formula: formulas.valueAt(variable, index),
  }));
  return new Model({ ...model.parts, initial: start }, model.warnings);
}
