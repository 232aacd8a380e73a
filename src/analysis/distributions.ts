import { QueryError } from '../support/errors.js';
import type { Model } from '../model/model.js';
import { COUNT, validateOptions } from '../support/option-rules.js';
import { listSome, suggest } from '../support/suggestion.js';
import type { State } from '../model/variable.js';
import { type Action, type Problem, problemOf } from '../problem/problem.js';
import { forEachStart } from '../problem/start-states.js';
import { Stepper } from '../problem/stepper.js';
import { Distribution } from '../probability/distribution.js';
import { allowedNames, isTerminal } from '../problem/conditions.js';
import { ancestorsOf, changedBy } from '../model/step.js';

export interface ListingOptions {
  /** More states than this are an error. By default 100,000. */
  readonly maxOutcomes?: number;
}

const DEFAULT_MAX_OUTCOMES = 100_000;
/** Draws can lead to one state in many ways, each of which takes time. */
const CASES_PER_OUTCOME = 20;

const problems = new WeakMap<Model, Problem>();

/** The states that a model starts in. */
export function initialDistribution<S extends State>(
  model: Model<S>,
  options: ListingOptions = {},
): Distribution<S> {
  const listing = new Listing(model, 'The model starts in', options);
  const problem = problemFor(model);
  if (!problem.start) {
    throw new QueryError('The model has no initial state. Give it one under "initial".');
  }
  forEachStart(problem, (state, chance) => {
    listing.add(state, chance);
    return true;
  });
  return listing.distribution();
}

/** The states that an action leads to. */
export function transition<S extends State, A extends string>(
  model: Model<S, A>,
  state: NoInfer<S>,
  action: NoInfer<A>,
  options: ListingOptions = {},
): Distribution<S> {
  const listing = new Listing(model, `Action "${String(action)}" leads to`, options);
  const problem = problemFor(model);
  const { signature } = problem;
  const next = signature.space.encode(state);
  const stepper = new Stepper(problem, () => listing.countCase());
  stepper.evaluator.load(next);
  const taken = allowedAction(problem, stepper, action);

  const changing = changedBy(signature, taken);
  // A draw that only a reward reads would multiply the cases for nothing.
  const needed = new Set([
    ...changing,
    ...changing.flatMap((at) => ancestorsOf(signature, taken, taken.effects.get(at)!.formula)),
  ]);
  const targets = [...taken.effects.keys()].filter((target) => needed.has(target));
  stepper.forEachCase(taken, targets, (chance) => {
    for (const at of changing) next[at] = stepper.outcome(at);
    listing.add(next, chance);
  });
  return listing.distribution();
}

function problemFor(model: Model): Problem {
  // One step is defined even where the model's discount leaves its values without a bound.
  if (!problems.has(model)) problems.set(model, problemOf(model, { horizon: 1 }));
  return problems.get(model)!;
}

function allowedAction(problem: Problem, stepper: Stepper, name: string): Action {
  const { actions, signature } = problem;
  const action = actions.find((known) => known.name === name);
  if (!action) {
    const names = actions.map((known) => known.name);
    throw new QueryError(`Unknown action "${String(name)}". ${suggest(String(name), names)}`);
  }
  const state = signature.space.describe(stepper.evaluator.slots);
  if (isTerminal(problem, stepper.evaluator)) {
    throw new QueryError(`The state ${state} is terminal, so nothing follows it.`);
  }
  if (stepper.allows(action)) return action;
  const allowed = allowedNames(actions, stepper.evaluator);
  const advice = allowed.length > 0 ? `Expected one of: ${listSome(allowed)}.` : 'No action is.';
  throw new QueryError(`Action "${name}" is not allowed in the state ${state}. ${advice}`);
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
    validateOptions(options, { maxOutcomes: COUNT });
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
