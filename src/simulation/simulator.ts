import { type Decision, defaultOf } from '../model/decision.js';
import { hasChoices, listedParts } from '../model/listing.js';
import { Model } from '../model/model.js';
import type { ModelParts } from '../model/parts.js';
import type { State } from '../model/variable.js';
import type { Environment, StepResult } from '../problem/environment.js';
import { GenerativeModel } from '../problem/generative-model.js';
import type { Combination } from '../problem/action-space.js';
import { withHorizon } from '../problem/validation/build-model.js';
import { QueryError } from '../support/errors.js';
import { COUNT, RUN_RULES, validateOptions } from '../support/option-rules.js';
import { type Offer, offerIn } from './actor.js';

export interface SimulatorOptions {
  /** Truncates an episode after this many steps. */
  readonly maxSteps?: number;
  /** Replaces the model's. It weighs the reward of a terminal state. */
  readonly discount?: number;
  /** Replaces the model's; `Infinity` removes it. */
  readonly horizon?: number;
}

/**
 * A model as an environment. The step into a terminal state also pays that state's reward,
 * discounted once, and the last step of a horizon pays the final reward likewise, so
 * that the expected return of a policy is its planned value.
 */
export class Simulator<S extends State = State, A extends string = string> implements Environment<
  S,
  A
> {
  /** @internal */
  readonly parts: ModelParts;
  /** @internal */
  readonly horizon: number;
  private readonly generative: GenerativeModel;
  private readonly discount: number;
  private readonly maxSteps: number;
  private readonly hasConditions: boolean;
  private allNames?: readonly A[];
  private phase: 'new' | 'running' | 'ended' = 'new';
  private steps = 0;
  private isTerminal = false;

  constructor(model: Model<S, A>, { maxSteps, discount, horizon }: SimulatorOptions = {}) {
    validateOptions(
      { maxSteps, discount, horizon: horizon === Infinity ? undefined : horizon },
      { ...RUN_RULES, maxSteps: COUNT },
    );
    this.discount = discount ?? model.discount;
    this.horizon = horizon ?? model.horizon ?? Infinity;
    this.maxSteps = Math.min(maxSteps ?? Infinity, this.horizon);
    this.parts = withHorizon(model.parts, this.horizon === Infinity ? undefined : this.horizon);
    this.generative = new GenerativeModel(this.parts);
    if (!hasChoices(this.parts)) this.allNames = model.actions;
    this.hasConditions = model.parts.actions.some(({ when }) => when);
  }

  /** @internal The same, but that its last step pays only what any other would. */
  withoutFinalReward(): Simulator<S, A> {
    const { parts, maxSteps, discount, horizon } = this;
    if (!parts.finalReward) return this;
    return new Simulator(new Model<S, A>({ ...parts, finalReward: undefined }, []), {
      maxSteps,
      discount,
      horizon,
    });
  }

  /** Until a seed is given, the seed is 0. */
  reset(seed?: number): S {
    validateOptions({ seed }, RUN_RULES);
    this.generative.restart(seed);
    this.phase = 'running';
    this.steps = 0;
    return this.arrive();
  }

  /**
   * An episode that starts in a terminal state has one step, which any action takes. This lists the
   * combinations of choices, and throws if the model has too many.
   */
  allowedActions(): readonly A[] {
    this.checkRunning();
    if (this.isTerminal || !this.hasConditions) {
      return (this.allNames ??= Object.freeze(
        listedParts(this.parts).actions.map(({ name }) => name as A),
      ));
    }
    const allowed = this.generative.actions.names() as A[];
    if (allowed.length > 0) return allowed;
    throw this.generative.actions.deadEndError();
  }

  /** @internal What the present state allows, without a list. Undefined in a terminal state. */
  offer(): Offer<A> | undefined {
    return this.isTerminal ? undefined : offerIn(this.generative.actions);
  }

  /** @internal A name for the step from a terminal state. */
  anyAction(): A {
    const [first] = this.parts.actions;
    const values = first.choices?.map(({ values }, at) => defaultOf(first, at) ?? values[0]) ?? [];
    return this.generative.actions.nameOf({ action: 0, values }) as A;
  }

  /** Takes a name such as `order(q=3)`, or a decision. Booleans that a decision leaves out are false. */
  step(action: A | Decision): StepResult<S> {
    this.checkRunning();
    const combination = this.allowed(action);
    let reward = this.generative.stateReward();
    if (this.isTerminal) {
      this.phase = 'ended';
      return { state: this.arrive(), reward, terminated: true, truncated: false };
    }
    reward += this.generative.move(combination);
    this.steps++;
    const state = this.arrive();
    const terminated = this.isTerminal;
    if (this.steps === this.horizon) reward += this.discount * this.generative.finalReward();
    else if (terminated) reward += this.discount * this.generative.stateReward();
    const truncated = !terminated && this.steps >= this.maxSteps;
    if (terminated || truncated) this.phase = 'ended';
    return { state, reward, terminated, truncated };
  }

  private checkRunning(): void {
    if (this.phase === 'running') return;
    const fact = this.phase === 'new' ? 'No episode has started' : 'The episode has ended';
    throw new QueryError(`${fact}. Call reset() first.`);
  }

  private allowed(action: A | Decision): Combination {
    const { actions, evaluator } = this.generative;
    const combination = actions.resolve(action);
    if (this.isTerminal || actions.allows(combination)) return combination;
    const state = this.parts.signature.space.describe(evaluator.slots);
    throw new QueryError(
      `Action "${actions.nameOf(combination)}" is not allowed in the state ${state}. ` +
        `Expected one of: ${offerIn(actions).describe()}.`,
    );
  }

  private arrive(): S {
    this.isTerminal = this.generative.isTerminal();
    return this.parts.signature.space.decode(this.generative.evaluator.slots) as S;
  }
}
