import { ModelError, OptionError, QueryError } from '../../support/errors.js';
import { parseCombination } from '../../model/decision.js';
import { Evaluator } from '../../model/evaluator.js';
import { hasChoices, listedParts } from '../../model/listing.js';
import { indexOfEquivalent } from '../../model/state-space.js';
import { checkModel, type Model } from '../../model/model.js';
import { suggest } from '../../support/suggestion.js';
import type { State } from '../../model/variable.js';
import { withinMeans } from '../../support/exhaustion.js';
import { type AnalysisOptions, AnalysisContext } from '../analysis-context.js';
import { WeightSearch } from './search.js';
import { freeWeights, type EncodedPreference } from './trial.js';
import { isAllowed, isTerminal } from '../../problem/conditions.js';
import { withHorizon } from '../../problem/validation/build-model.js';

/** An action that should be optimal in a state. */
export interface Preference<S extends State = State, A extends string = string> {
  readonly state: S;
  readonly action: A;
}

interface FitStatistics {
  /** How many sets of weights were planned. */
  readonly trials: number;
  readonly seconds: number;
}

export interface Fitted<S extends State = State, A extends string = string> extends FitStatistics {
  readonly found: true;
  /** With the new weights. It was planned, and meets every preference. */
  readonly model: Model<S, A>;
  /** By goal. */
  readonly weights: Readonly<Record<string, number>>;
  /** The sum of the sizes of the changes; 0 if the preferences were met already. */
  readonly distance: number;
}

interface NotFitted<S extends State = State, A extends string = string> extends FitStatistics {
  readonly found: false;
  /** Preferences that no weights were found for together. None of them can be left out. */
  readonly conflicts: Preference<S, A>[];
}

export type FitResult<S extends State = State, A extends string = string> =
  Fitted<S, A> | NotFitted<S, A>;

/** Looks for the goal weights nearest to the model's own that make the preferred actions optimal. */
export function fit<S extends State, A extends string>(
  model: Model<S, A>,
  preferences: readonly Preference<NoInfer<S>, NoInfer<A>>[],
  options: AnalysisOptions = {},
): FitResult<S, A> {
  checkModel(model);
  const analysis = new AnalysisContext(options);
  if (!Array.isArray(preferences) || preferences.length === 0) {
    throw new OptionError('Expected a list of at least one preference, each { state, action }.');
  }
  const encoded = preferences.map((preference) =>
    encodePreference(model, preference, options.horizon),
  );
  if (freeWeights(model).length === 0) {
    throw new ModelError(
      'The model has no goal with a weight to fit. Split its reward into "goals", with weights other than 0.',
      { file: model.parts.file },
    );
  }
  const search = new WeightSearch(analysis, model, encoded);
  withinMeans(model.parts.file, () => search.run());
  const { best, trials } = search;
  if (!best) {
    const conflicts = search.conflict().map((at) => preferences[at]);
    return { found: false, conflicts, trials: trials.length, seconds: analysis.seconds };
  }
  return {
    found: true,
    model: best.model as Model<S, A>,
    weights: Object.fromEntries(best.model.parts.goals.map(({ name, weight }) => [name, weight])),
    distance: best.distance,
    trials: trials.length,
    seconds: analysis.seconds,
  };
}

/** Throws a `QueryError` unless the state allows the action. */
export function encodePreference(
  model: Model,
  preference: Preference,
  horizon: number | undefined = model.horizon,
): EncodedPreference {
  const parts = listedParts(withHorizon(model.parts, horizon));
  const actions = parts.actions.map(({ name }) => name);
  const { signature } = parts;
  const state = signature.space.encode(preference?.state);
  const name = String(preference.action);
  const asWritten = indexOfEquivalent(actions, name);
  const action =
    asWritten >= 0 || !hasChoices(model.parts)
      ? asWritten
      : actions.map(itemsOf).indexOf(itemsOf(name));
  if (action < 0 && !parseCombination(model.parts.actions, name))
    throw new QueryError(`Unknown action "${name}". ${suggest(name, actions)}`);
  // The step is 0, as a preference is for the first decision.
  const evaluator = new Evaluator(signature);
  evaluator.load(state);
  const place = `the state ${signature.space.describe(state)}`;
  if (isTerminal(parts, evaluator)) {
    throw new QueryError(`No action can be preferred in ${place}, which is terminal.`);
  }
  if (action < 0 || !isAllowed(parts.actions[action], evaluator)) {
    throw new QueryError(
      `"${name}" is not allowed in ${place}, so no weights can make it optimal.`,
    );
  }
  return { state, action };
}

/** The same for `repair(w=1,b=0)` and `repair(b=0, w=1)`. A comma in an index splits nothing. */
function itemsOf(combination: string): string {
  const [action, ...choices] = combination.replace(/\s/g, '').split(/[()]|,(?![^[]*\])/);
  return JSON.stringify([action, ...choices.sort()]);
}
