import { OptionError, QueryError } from '../support/errors.js';
import type { Model } from '../model/model.js';
import { COUNT, type OptionRule, validateOptions } from '../support/option-rules.js';
import type { State } from '../model/variable.js';
import type { Decision } from '../model/decision.js';
import { startEffects, stepOf } from '../model/dependencies.js';
import type { Evaluator } from '../model/evaluator.js';
import { FormulaBuilder } from '../model/formula-builder.js';
import { type ActionParts, type ModelParts, stepReader } from '../model/parts.js';
import { ActionSpace } from '../problem/action-space.js';
import type { Action } from '../problem/problem.js';
import { withHorizon } from '../problem/validation/build-model.js';
import { conditionSites } from '../problem/validation/sites.js';
import { StateCheck } from '../problem/validation/state-check.js';
import { forEachStart } from '../problem/start-states.js';
import { Stepper } from '../problem/stepper.js';
import { Distribution } from '../probability/distribution.js';
import { isTerminal } from '../problem/conditions.js';
import { ancestorsOf, changedBy } from '../model/step.js';

export interface ListingOptions {
  /** More states than this are an error. By default 100,000. */
  readonly maxOutcomes?: number;
}

export interface TransitionOptions extends ListingOptions {
  /** The steps taken before this one, for a model that reads `step`. By default 0. */
  readonly step?: number;
}

const STEP: OptionRule = [
  'a whole number from 0',
  (value) => Number.isInteger(value) && (value as number) >= 0,
];

const DEFAULT_MAX_OUTCOMES = 100_000;
/** Draws can lead to one state in many ways, each of which takes time. */
const CASES_PER_OUTCOME = 20;

/** The states that a model starts in. */
export function initialDistribution<S extends State>(
  model: Model<S>,
  options: ListingOptions = {},
): Distribution<S> {
  validateOptions(options, { maxOutcomes: COUNT });
  const listing = new Listing(model, 'The model starts in', options);
  const start = startEffects(model.parts);
  if (!start) {
    throw new QueryError('The model has no initial state. Give it one under "initial".');
  }
  forEachStart({ signature: model.parts.signature, start }, (state, chance) => {
    listing.add(state, chance);
    return true;
  });
  return listing.distribution();
}

/** The states that an action leads to. */
export function transition<S extends State, A extends string>(
  model: Model<S, A>,
  state: NoInfer<S>,
  action: NoInfer<A> | Decision,
  options: TransitionOptions = {},
): Distribution<S> {
  validateOptions(options, { maxOutcomes: COUNT, step: STEP });
  const { step = 0 } = options;
  const isTimed = stepReader(model.parts) !== undefined;
  const parts = isTimed ? withHorizon(model.parts, model.horizon) : model.parts;
  const { signature } = parts;
  if (step >= (model.horizon ?? Infinity)) {
    throw new OptionError(
      `The steps of this model run from 0 to ${model.horizon! - 1}, so ${step} is none.`,
    );
  }
  const next = signature.space.encode(state);
  const stepper = new Stepper(parts, () => listing.countCase());
  stepper.evaluator.load(next);
  if (isTimed) stepper.evaluator.set(signature.stepSlot!, step);
  const check = StateCheck.ifNeeded(parts, stepper.evaluator);
  check?.refuse(check.suspects.inState.filter(({ subject }) => !subject));
  const taken = allowedAction(parts, stepper.evaluator, action);
  const effects = check?.suspects.under(taken.declared).sites.filter(({ subject }) => !subject);
  check?.refuse(conditionSites(taken.declared));
  const listing = new Listing(model, `Action "${taken.name}" leads to`, options);

  const changing = changedBy(signature, taken);
  // A draw that only a reward reads would multiply the cases for nothing.
  const needed = new Set([
    ...changing,
    ...changing.flatMap((at) => ancestorsOf(signature, taken, taken.effects.get(at)!.formula)),
  ]);
  const targets = [...taken.effects.keys()].filter((target) => needed.has(target));
  const suspects = effects?.filter(({ slot }) => needed.has(signature.targetOf(slot!)));
  stepper.forEachCase(taken, targets, (chance) => {
    check?.refuse(suspects!);
    for (const at of changing) next[at] = stepper.outcome(at);
    listing.add(next, chance);
  });
  return listing.distribution();
}

/** Leaves its choices in the evaluator. */
function allowedAction(
  parts: ModelParts,
  evaluator: Evaluator,
  given: string | Decision,
): Action & { declared: ActionParts } {
  const actions = new ActionSpace(parts, evaluator);
  const combination = actions.resolve(given);
  const name = actions.nameOf(combination);
  const state = parts.signature.space.describe(evaluator.slots);
  if (isTerminal(parts, evaluator)) {
    throw new QueryError(`The state ${state} is terminal, so nothing follows it.`);
  }
  if (!actions.allows(combination)) {
    const allowed = actions.describe();
    const advice = allowed === '' ? 'No action is.' : `Expected one of: ${allowed}.`;
    throw new QueryError(`Action "${name}" is not allowed in the state ${state}. ${advice}`);
  }
  const formulas = new FormulaBuilder(parts.signature);
  const step = stepOf(parts, parts.actions[combination.action], (variable) =>
    formulas.read(variable),
  );
  return { ...step, name, reward: [], declared: parts.actions[combination.action] };
}

/** Gathers states as value indices, so that too many are refused before any becomes an object. */
class Listing<S extends State> {
  private readonly found = new Map<string, { indices: Int32Array; chance: number }>();
  private readonly maxOutcomes: number;
  private cases = 0;

  /** @param subject Opens the sentence that says there are too many. */
  constructor(
    private readonly model: Model<S>,
    private readonly subject: string,
    options: ListingOptions,
  ) {
    this.maxOutcomes = options.maxOutcomes ?? DEFAULT_MAX_OUTCOMES;
  }

  add(state: Int32Array, chance: number): void {
    const key = state.join();
    const known = this.found.get(key);
    if (known) known.chance += chance;
    else this.found.set(key, { indices: state.slice(), chance });
    if (this.found.size > this.maxOutcomes) this.refuse(`more than ${this.maxOutcomes} states`);
  }

  countCase(): void {
    const most = CASES_PER_OUTCOME * Math.max(this.maxOutcomes, DEFAULT_MAX_OUTCOMES);
    if (++this.cases > most) this.refuse(`its next states in more than ${most} ways`);
  }

  distribution(): Distribution<S> {
    const { space } = this.model.parts.signature;
    return Distribution.fromWeights(
      Array.from(this.found.values(), ({ indices, chance }) => [
        space.decode(indices) as S,
        chance,
      ]),
    );
  }

  private refuse(amount: string): never {
    throw new QueryError(
      `${this.subject} ${amount}, too many to list. Raise maxOutcomes, or sample with a Simulator.`,
    );
  }
}
