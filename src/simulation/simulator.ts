import type { Model } from '../model/model.js';
import type { ModelParts } from '../model/parts.js';
import type { State } from '../model/variable.js';
import type { Environment, StepResult } from '../problem/environment.js';
import { GenerativeModel } from '../problem/generative-model.js';
import { deadEndError } from '../problem/problem.js';
import { QueryError } from '../support/errors.js';
import { COUNT, RUN_RULES, validateOptions } from '../support/option-rules.js';
import { listSome, suggest } from '../support/suggestion.js';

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
 * discounted once, so that the expected return of a policy is its planned value.
 */
export class Simulator<S extends State = State, A extends string = string> implements Environment<
  S,
  A
> {
  private readonly parts: ModelParts;
  private readonly generative: GenerativeModel;
  private readonly discount: number;
  private readonly horizon: number;
  private readonly maxSteps: number;
  private readonly actionIndices: ReadonlyMap<string, number>;
  private readonly hasConditions: boolean;
  private phase: 'new' | 'running' | 'ended' = 'new';
  private steps = 0;
  private isTerminal = false;

  constructor(
    private readonly model: Model<S, A>,
    { maxSteps, discount, horizon }: SimulatorOptions = {},
  ) {
    validateOptions(
      { maxSteps, discount, horizon: horizon === Infinity ? undefined : horizon },
      { ...RUN_RULES, maxSteps: COUNT },
    );
    this.parts = model.parts;
    this.generative = new GenerativeModel(model.parts);
    this.discount = discount ?? model.discount;
    this.horizon = horizon ?? model.horizon ?? Infinity;
    this.maxSteps = Math.min(maxSteps ?? Infinity, this.horizon);
    this.actionIndices = new Map(model.actions.map((name, index) => [name, index]));
    this.hasConditions = model.parts.actions.some(({ when }) => when);
  }

  /** Until a seed is given, the seed is 0. */
  reset(seed?: number): S {
    validateOptions({ seed }, RUN_RULES);
    this.generative.restart(seed);
    this.phase = 'running';
    this.steps = 0;
    return this.arrive();
  }

  /** An episode that starts in a terminal state has one step, which any action takes. */
  allowedActions(): readonly A[] {
    this.checkRunning();
    const { actions } = this.model;
    if (this.isTerminal || !this.hasConditions) return actions;
    const allowed = actions.filter((_, index) => this.generative.allows(index));
    if (allowed.length > 0) return allowed;
    throw deadEndError(this.parts, this.generative.evaluator.slots);
  }

  step(action: A): StepResult<S> {
    this.checkRunning();
    const index = this.indexOfAllowed(action);
    let reward = this.generative.stateReward();
    if (this.isTerminal) {
      this.phase = 'ended';
      return { state: this.arrive(), reward, terminated: true, truncated: false };
    }
    reward += this.generative.move(index);
    this.steps++;
    const state = this.arrive();
    const terminated = this.isTerminal;
    if (terminated && this.steps < this.horizon)
      reward += this.discount * this.generative.stateReward();
    const truncated = !terminated && this.steps >= this.maxSteps;
    if (terminated || truncated) this.phase = 'ended';
    return { state, reward, terminated, truncated };
  }

  private checkRunning(): void {
    if (this.phase === 'running') return;
    const fact = this.phase === 'new' ? 'No episode has started' : 'The episode has ended';
    throw new QueryError(`${fact}. Call reset() first.`);
  }

  private indexOfAllowed(action: A): number {
    const index = this.actionIndices.get(action);
    if (index === undefined) {
      const name = String(action);
      throw new QueryError(`Unknown action "${name}". ${suggest(name, this.model.actions)}`);
    }
    if (this.isTerminal || this.generative.allows(index)) return index;
    const state = this.parts.signature.space.describe(this.generative.evaluator.slots);
    throw new QueryError(
      `Action "${action}" is not allowed in the state ${state}. ` +
        `Expected one of: ${listSome(this.allowedActions())}.`,
    );
  }

  private arrive(): S {
    this.isTerminal = this.generative.isTerminal();
    return this.parts.signature.space.decode(this.generative.evaluator.slots) as S;
  }
}
