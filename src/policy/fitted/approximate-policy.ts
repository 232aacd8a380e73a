import { combinationName } from '../../model/decision.js';
import { actionNames } from '../../model/listing.js';
import type { Model } from '../../model/model.js';
import { DEFAULT_OBJECTIVE, type ObjectiveName } from '../../model/objective.js';
import type { ModelParts } from '../../model/parts.js';
import type { State } from '../../model/variable.js';
import { deadEndError } from '../../problem/problem.js';
import { QueryError } from '../../support/errors.js';
import { checkStepsLeft, declaredActionsOf, type PolicyData } from '../policy-data.js';
import { Policy } from '../policy.js';
import { type FittedData, FittedPolicy } from './fitted-policy.js';
import { LocalModel } from './local-model.js';

export interface ApproximateSetup<S extends State = State, A extends string = string> {
  readonly model: Model<S, A>;
  /** From `withHorizon`. */
  readonly parts: ModelParts;
  readonly data: FittedData;
  readonly discount: number;
  readonly horizon?: number;
  /** The default is `total`. */
  readonly objective?: ObjectiveName;
}

interface Answer<A> {
  readonly action?: A;
  readonly value: number;
}

export function approximatePolicy<S extends State, A extends string>(
  setup: ApproximateSetup<S, A>,
): ApproximatePolicy<S, A> {
  return new ApproximatePolicy(setup);
}

/** A `Policy` that works each decision out when it is asked, from its model and fitted values. */
export class ApproximatePolicy<S extends State = State, A extends string = string> extends Policy<
  S,
  A
> {
  override readonly kind = 'anytime';
  readonly #setup: ApproximateSetup<S, A>;
  #fitted?: FittedPolicy;
  /** An action and its value are usually asked for together. */
  #latest?: Answer<A> & { key: string };

  constructor(setup: ApproximateSetup<S, A>) {
    super(untabulated(setup));
    this.#setup = setup;
    let names: readonly string[] | undefined;
    Object.defineProperty(this, 'actionNames', {
      get: () => (names ??= Object.freeze(actionNames(setup.parts))),
    });
  }

  get setup(): ApproximateSetup<S, A> {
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

  /** @param indices A value index for each variable. */
  answer(indices: ArrayLike<number>, given?: number): Answer<A> {
    const { parts, data, horizon } = this.#setup;
    checkStepsLeft(horizon, given);
    const stepsLeft = horizon === undefined ? Infinity : (given ?? horizon);
    const state = Array.from(indices);
    const key = `${stepsLeft} ${state.join()}`;
    if (this.#latest?.key === key) return this.#latest;

    const fitted = (this.#fitted ??= new FittedPolicy(new LocalModel(parts), data));
    const { model, projection } = fitted;
    if (model.lastStep !== undefined) state.push(model.lastStep - stepsLeft);
    const best = fitted.decide(state, stepsLeft);
    if (best) {
      const { action, values } = model.combinationOf(best.move);
      const name = combinationName(parts.actions[action], values) as A;
      this.#latest = { key, action: name, value: best.value };
    } else if (projection.isTerminal())
      this.#latest = { key, value: projection.sum(model.stateTerms) };
    else throw deadEndError(parts, model.effects.evaluator.slots);
    return this.#latest;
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
