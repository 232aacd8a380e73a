import { combinationName } from '../../model/decision.js';
import { actionNames } from '../../model/listing.js';
import type { Model } from '../../model/model.js';
import { DEFAULT_OBJECTIVE, type ObjectiveName } from '../../model/objective.js';
import { hasSuspects, type ModelParts } from '../../model/parts.js';
import type { State } from '../../model/variable.js';
import { GenerativeModel } from '../../problem/generative-model.js';
import { QueryError } from '../../support/errors.js';
import type { PictureOptions } from '../picture.js';
import { checkStepsLeft, declaredActionsOf, type PolicyData } from '../policy-data.js';
import { Policy } from '../policy.js';
import { type FittedData, FittedPolicy } from './fitted-policy.js';
import { type Answer, Likeness } from './likeness.js';
import { LocalModel } from './local-model.js';

export interface ApproximateSetup {
  /** From `withHorizon`. */
  readonly parts: ModelParts;
  readonly data: FittedData;
  readonly discount: number;
  readonly horizon?: number;
  /** The default is `total`. */
  readonly objective?: ObjectiveName;
}

/** Small models come to the same states again and again. */
const MOST_REMEMBERED = 4096;

/** The model gives it the types of its states and actions. */
export function approximatePolicy<S extends State, A extends string>(
  setup: ApproximateSetup & { readonly model: Model<S, A> },
): ApproximatePolicy<S, A> {
  return new ApproximatePolicy(setup);
}

/** A `Policy` that works each decision out when it is asked, from its model and fitted values. */
export class ApproximatePolicy<S extends State = State, A extends string = string> extends Policy<
  S,
  A
> {
  override readonly kind = 'anytime';
  readonly #setup: ApproximateSetup;
  readonly #answers = new Map<string, Answer<A>>();
  #fitted?: FittedPolicy;
  /** For finding the model's faults, if it may have any. */
  #world?: GenerativeModel;
  #likeness?: Likeness;
  #tree?: Policy<S, A>;

  constructor(setup: ApproximateSetup) {
    super(untabulated(setup));
    this.#setup = setup;
    let names: readonly string[] | undefined;
    Object.defineProperty(this, 'actionNames', {
      enumerable: false,
      get: () => (names ??= Object.freeze(actionNames(setup.parts))),
    });
  }

  get setup(): ApproximateSetup {
    return this.#setup;
  }

  override action(state: S, stepsLeft?: number): A | undefined {
    return this.answer(this.space.encode(state), stepsLeft).action;
  }

  override actions(state: S, stepsLeft?: number): A[] {
    const action = this.action(state, stepsLeft);
    return action === undefined ? [] : [action];
  }

  override value(state: S, stepsLeft?: number): number {
    return this.answer(this.space.encode(state), stepsLeft).value;
  }

  override gain(): number {
    throw new QueryError('An anytime policy has no gain. Use simulate to see what it earns.');
  }

  override covers(state: S): boolean {
    this.space.encode(state);
    return true;
  }

  override shown({ of, stepsLeft }: PictureOptions = {}): Policy<S, A> {
    checkStepsLeft(this.horizon, stepsLeft);
    if (of === 'value') return new Policy(this.likeness().ofValues(stepsLeft));
    return (this.#tree ??= new Policy(this.likeness().ofDecisions()));
  }

  likeness(): Likeness {
    return (this.#likeness ??= new Likeness(this.#setup, (state, left) =>
      this.decide(state, left),
    ));
  }

  fitted(): FittedPolicy {
    return (this.#fitted ??= new FittedPolicy(new LocalModel(this.#setup.parts), this.#setup.data));
  }

  /** Throws where the model is not valid. @param state A value index for each variable. */
  answer(state: Int32Array, stepsLeft: number | undefined = this.horizon): Answer<A> {
    checkStepsLeft(this.horizon, stepsLeft);
    const answers = this.#answers;
    const key = `${stepsLeft} ${state.join()}`;
    if (answers.has(key)) return answers.get(key)!;
    const answer = this.decide(state, stepsLeft);
    this.check(state, stepsLeft, answer.action);
    if (answers.size >= MOST_REMEMBERED) answers.clear();
    answers.set(key, answer);
    return answer;
  }

  /** The same without any check, for states that may never occur. */
  decide(indices: Int32Array, given: number | undefined = this.horizon): Answer<A> {
    const fitted = this.fitted();
    const { model, projection } = fitted;
    const stepsLeft = this.horizon === undefined ? Infinity : given!;
    const state = model.lastStep === undefined ? indices : [...indices, model.lastStep - stepsLeft];
    const before = projection.work;
    const best = fitted.decide(state, stepsLeft);
    const work = projection.work - before;
    if (!best) {
      projection.load(state);
      return { value: projection.sum(model.stateTerms), work };
    }
    const { action, values } = model.combinationOf(best.move);
    const name = combinationName(model.parts.actions[action], values) as A;
    return { action: name, value: best.value, work };
  }

  /** A formula that fails counts as 0 in a decision, which must not pass for an answer. */
  private check(state: Int32Array, stepsLeft: number | undefined, action: A | undefined): void {
    const { parts, horizon } = this.#setup;
    if (action !== undefined && !hasSuspects(parts)) return;
    const world = (this.#world ??= new GenerativeModel(parts));
    world.resume(state, horizon === undefined ? 0 : horizon - stepsLeft!);
    if (parts.invariants?.some(({ formula }) => !world.evaluator.holds(formula))) {
      throw new QueryError(
        `The state ${this.space.describe(state)} breaks an invariant of the model.`,
      );
    }
    world.stateReward();
    if (action !== undefined) world.move(world.actions.resolve(action));
    else if (!world.isTerminal()) throw world.actions.deadEndError();
  }
}

/** What reads a policy's tables is refused, rather than shown empty ones. */
function untabulated({ parts, objective, discount, horizon }: ApproximateSetup): PolicyData {
  return {
    name: parts.name,
    variables: parts.signature.variables,
    actions: [],
    declaredActions: declaredActionsOf(parts.actions),
    actionSets: [],
    objective: objective ?? DEFAULT_OBJECTIVE,
    get stages(): never {
      throw new QueryError(
        'This needs a table of all decisions, and an anytime policy works each out when it is ' +
          'asked. Use simulate to see what it earns, and query to see what it does.',
      );
    },
    discount,
    horizon,
    converged: false,
    errorBound: null,
  };
}
