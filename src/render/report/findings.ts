import { answer, type Forecast } from '../../analysis/forecast/forecast.js';
import { questionOf } from '../../analysis/forecast/question.js';
import { OptionError } from '../../support/errors.js';
import { startEffects } from '../../model/dependencies.js';
import { FormulaBuilder } from '../../model/formula-builder.js';
import { Model } from '../../model/model.js';
import type { ModelParts } from '../../model/parts.js';
import type { State } from '../../model/variable.js';
import { checkOptions, type PlanOptions } from '../../planning/options.js';
import { plan } from '../../planning/plan.js';
import { ApproximatePolicy } from '../../policy/fitted/approximate-policy.js';
import { greatest } from '../../policy/greatest.js';
import type { Policy } from '../../policy/policy.js';
import { canList } from '../../problem/action-space.js';
import { type Problem, problemOf, settingsOf } from '../../problem/problem.js';
import { forEachStart } from '../../problem/start-states.js';
import { withHorizon } from '../../problem/validation/build-model.js';
import type { PlanResult } from '../../planning/result.js';
import type { ConvergencePoint } from './page-data.js';

export interface ReportOptions<S extends State = State> extends PlanOptions {
  /**
   * Where the forecast and the form start. The default is the model's `initial`, and a model
   * without one is forecast from all states alike.
   */
  readonly state?: S;
  /** How far to forecast. The default is 30, or a horizon of up to 100. */
  readonly steps?: number;
}

/** @internal All that a report tells, before any of it is drawn. */
export interface Findings<S extends State = State, A extends string = string> {
  readonly model: Model<S, A>;
  /** From `withHorizon`. */
  readonly parts: ModelParts;
  /** Absent if the combinations of choices are too many to list. */
  readonly problem?: Problem;
  readonly result: PlanResult<S, A>;
  readonly convergence: readonly ConvergencePoint[];
  /** The value indices of a state that the forecast starts in. */
  readonly start: readonly number[];
  readonly startKind: 'given' | 'initial' | 'any';
  /** Absent if no state was planned. */
  readonly forecast?: Forecast;
}

const DEFAULT_STEPS = 30;
const LONGEST_DEFAULT = 100;
/** The default is shorter for a model whose variables have very many values. */
const DEFAULT_CHANCES = 1e6;
/** An anytime policy's decisions may take this much of a projection's work, some seconds, in so many runs or more. */
const FORECAST_WORK = 1e8;
const LEAST_SAMPLES = 20;

/** @internal Plans and forecasts. Each has the limits of the options to itself. */
export function gatherFindings<S extends State, A extends string>(
  model: Model<S, A>,
  options: ReportOptions<S>,
): Findings<S, A> {
  if (!(model instanceof Model)) throw new OptionError('Expected a model to report on.');
  const { state, steps, ...planning } = options;
  checkOptions(planning);
  const { objective, discount, horizon, signal, timeLimit, memoryLimit } = planning;
  const { space } = model.parts.signature;
  const problem = canList(model.parts) ? problemOf(model, planning) : undefined;
  const parts = withHorizon(model.parts, settingsOf(model, planning).horizon);
  const startKind = state !== undefined ? 'given' : parts.initial ? 'initial' : 'any';
  const start = state !== undefined ? [...space.encode(state)] : firstStart(parts);
  const settings = { steps: steps ?? defaultSteps(model, horizon), objective, discount, horizon };
  const question = questionOf(startKind === 'any' ? startingAnywhere(model) : model, {
    ...settings,
    state,
  });

  const convergence: ConvergencePoint[] = [];
  const result = plan(model, {
    ...planning,
    onProgress(progress) {
      const { iterations: backup, residual, errorBound } = progress;
      convergence.push({ backup, residual, errorBound });
      planning.onProgress?.(progress);
    },
  });
  const findings = { model, parts, problem, result, convergence, start, startKind } as const;
  if (result.plannedStates === 0) return findings;
  // Throws for a state that was not planned.
  if (state !== undefined) result.policy.value(state);
  const limits = { signal, timeLimit, memoryLimit };
  if (result.policy instanceof ApproximatePolicy) {
    const affordable = Math.floor(FORECAST_WORK / (result.policy.likeness().work * question.steps));
    const samples = Math.min(question.samples, Math.max(LEAST_SAMPLES, affordable));
    return { ...findings, forecast: answer({ ...question, samples }, result.policy, limits) };
  }
  if (startKind !== 'any' || !result.minusInfinityStates)
    return { ...findings, forecast: answer(question, result.policy, limits) };

  // The policy has no action in some states, so the forecast cannot start in all alike.
  const covered = actingState(result.policy);
  const fromThere = questionOf(model, { ...settings, state: space.decode(covered) });
  const forecast = answer(fromThere, result.policy, limits);
  return { ...findings, start: [...covered], startKind: 'given', forecast };
}

/** One in which the policy has an action, if there is any. */
function actingState(policy: Policy): Int32Array {
  const { actionSets, planned } = policy.data;
  const { choice } = policy.stage();
  const acts = (set: number): number => Number(actionSets[set].length > 0);
  return greatest(policy.space.sizes, planned, [choice, choice], acts).state;
}

function startingAnywhere({ parts, variables, warnings }: Model): Model {
  const formulas = new FormulaBuilder(parts.signature);
  const initial = variables.map(({ values }, variable) => {
    const probability = formulas.number(1 / values.length);
    const outcomes = values.map((_, at) => ({
      value: formulas.valueAt(variable, at),
      probability,
    }));
    return { formula: formulas.chance(outcomes) };
  });
  return new Model({ ...parts, initial }, warnings);
}

function firstStart(parts: ModelParts): number[] {
  const { signature } = parts;
  let first = signature.variables.map(() => 0);
  if (!parts.initial) return first;
  forEachStart({ signature, start: startEffects(parts) }, (state) => {
    first = [...state];
    return false;
  });
  return first;
}

function defaultSteps(model: Model, horizon: number | undefined = model.horizon): number {
  const values = model.parts.signature.space.sizes.reduce((sum, size) => sum + size, 0);
  return Math.min(horizon ?? DEFAULT_STEPS, LONGEST_DEFAULT, Math.ceil(DEFAULT_CHANCES / values));
}
