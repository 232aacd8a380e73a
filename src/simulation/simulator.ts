import { startOrder, stepOf } from '../model/dependencies.js';
import { ModelError, QueryError } from '../model/errors.js';
import { Evaluator } from '../model/evaluator.js';
import { FormulaBuilder } from '../model/formula-builder.js';
import type { Chance, Formula } from '../model/formula.js';
import type { Clause, Model, ModelParts } from '../model/model.js';
import { listSome, suggest } from '../model/suggestion.js';
import type { State } from '../model/variable.js';
import { checkOptions } from '../planning/options.js';
import { Random } from '../probability/random.js';
import type { Environment, StepResult } from './environment.js';
import { checkCount, checkSeed } from './options.js';

export interface SimulatorOptions {
  /** Truncates an episode after this many steps. */
  readonly maxSteps?: number;
  /** Replaces the model's. It weighs the reward of a terminal state. */
  readonly discount?: number;
  /** Replaces the model's; `Infinity` removes it. */
  readonly horizon?: number;
}

/** An effect and the slot that it fills. Lists of them have parents first. */
type Assignment = readonly [slot: number, effect: Formula];

/**
 * A model as an environment. The step into a terminal state also pays that state's reward,
 * discounted once, so that the expected return of a policy is its planned value.
 */
export class Simulator<S extends State = State, A extends string = string> implements Environment<
  S,
  A
> {
  private readonly parts: ModelParts;
  private readonly evaluator: Evaluator;
  private readonly formulas: FormulaBuilder;
  private readonly discount: number;
  private readonly horizon: number;
  private readonly maxSteps: number;
  private readonly actionIndices: ReadonlyMap<string, number>;
  private readonly hasConditions: boolean;
  private readonly start?: readonly Assignment[];
  /** By action, each made at its first use: a model may have very many. */
  private readonly assignments: (readonly Assignment[] | undefined)[] = [];
  private readonly weights: number[] = [];
  private random = new Random(0);
  private phase: 'new' | 'running' | 'ended' = 'new';
  private steps = 0;
  private isTerminal = false;

  constructor(
    private readonly model: Model<S, A>,
    { maxSteps, discount, horizon }: SimulatorOptions = {},
  ) {
    checkCount('maxSteps', maxSteps);
    checkOptions({ discount, horizon: horizon === Infinity ? undefined : horizon });
    const { signature, initial, actions } = (this.parts = model.parts);
    this.evaluator = new Evaluator(signature);
    this.formulas = new FormulaBuilder(signature);
    this.discount = discount ?? model.discount;
    this.horizon = horizon ?? model.horizon ?? Infinity;
    this.maxSteps = Math.min(maxSteps ?? Infinity, this.horizon);
    this.actionIndices = new Map(model.actions.map((name, index) => [name, index]));
    this.hasConditions = actions.some(({ when }) => when);
    this.start = initial && startOrder(signature, initial).map((at) => [at, initial[at].formula]);
  }

  /** Until a seed is given, the seed is 0. */
  reset(seed?: number): S {
    checkSeed(seed);
    if (seed !== undefined) this.random = new Random(seed);
    const { space } = this.parts.signature;
    if (this.start) this.assign(this.start);
    else this.evaluator.load(space.sizes.map((size) => this.random.below(size)));
    this.phase = 'running';
    this.steps = 0;
    return this.arrive();
  }

  /** An episode that starts in a terminal state has one step, which any action takes. */
  allowedActions(): readonly A[] {
    this.checkRunning();
    const { actions } = this.model;
    if (this.isTerminal || !this.hasConditions) return actions;
    const allowed = actions.filter((_, index) => this.allows(index));
    if (allowed.length > 0) return allowed;
    const [first] = this.parts.actions;
    throw new ModelError(
      `No action is allowed in the state ${this.describeState()}. Widen an action's "when", ` +
        'add an action that waits, or make the state terminal.',
      first.when?.origin ?? { file: this.parts.file },
    );
  }

  step(action: A): StepResult<S> {
    this.checkRunning();
    const index = this.indexOfAllowed(action);
    let reward = this.stateReward();
    if (this.isTerminal) {
      this.phase = 'ended';
      return { state: this.arrive(), reward, terminated: true, truncated: false };
    }
    reward += this.move(index);
    this.steps++;
    const state = this.arrive();
    const terminated = this.isTerminal;
    if (terminated && this.steps < this.horizon) reward += this.discount * this.stateReward();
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
    if (this.isTerminal || this.allows(index)) return index;
    throw new QueryError(
      `Action "${action}" is not allowed in the state ${this.describeState()}. ` +
        `Expected one of: ${listSome(this.allowedActions())}.`,
    );
  }

  private allows(action: number): boolean {
    const { when } = this.parts.actions[action];
    return when === undefined || this.evaluator.holds(when.formula);
  }

  /** Makes the next state the present one, and gives what the action earned on the way. */
  private move(index: number): number {
    const { evaluator } = this;
    const { signature, actions } = this.parts;
    const assignments = (this.assignments[index] ??= this.assignmentsOf(index));
    this.assign(assignments);
    const earned = this.amount(actions[index].reward) - this.amount(actions[index].cost);
    for (const [slot] of assignments) {
      const target = signature.targetOf(slot);
      if (!signature.isDraw(target)) evaluator.set(target, evaluator.slots[slot]);
    }
    return earned;
  }

  private assignmentsOf(index: number): Assignment[] {
    const { parts, formulas } = this;
    const { effects } = stepOf(parts, parts.actions[index], (variable) => formulas.read(variable));
    return Array.from(effects, ([target, { formula }]) => [
      parts.signature.outcomeSlot(target),
      formula,
    ]);
  }

  private assign(assignments: readonly Assignment[]): void {
    const { evaluator } = this;
    for (const [slot, effect] of assignments) {
      const ending = evaluator.ending(effect);
      const outcome = ending.kind === 'chance' ? this.draw(ending) : ending;
      evaluator.set(slot, this.parts.signature.indexOfCode(slot, evaluator.value(outcome)));
    }
  }

  /** `Evaluator.lottery` would keep every distribution that it meets, without bound. */
  private draw({ outcomes }: Chance): Formula {
    const { weights } = this;
    let total = 0;
    let lastPossible = 0;
    for (let i = 0; i < outcomes.length; i++) {
      weights[i] = Math.max(0, this.evaluator.value(outcomes[i].probability));
      total += weights[i];
      if (weights[i] > 0) lastPossible = i;
    }
    let rest = total * this.random.fraction();
    let index = 0;
    while (index < lastPossible && (rest -= weights[index]) >= 0) index++;
    return outcomes[index].value;
  }

  private arrive(): S {
    const { terminal, signature } = this.parts;
    this.isTerminal = terminal !== undefined && this.evaluator.holds(terminal.formula);
    return signature.space.decode(this.evaluator.slots) as S;
  }

  private stateReward(): number {
    let sum = this.amount(this.parts.reward);
    for (const { weight, reward } of this.parts.goals) sum += weight * this.amount(reward);
    return sum;
  }

  private amount(clause: Clause | undefined): number {
    return clause ? this.evaluator.value(clause.formula) : 0;
  }

  private describeState(): string {
    return this.parts.signature.space.describe(this.evaluator.slots);
  }
}
