import { type DecisionOf, decisionOf } from '../model/decision.js';
import { DEFAULT_OBJECTIVE, type ObjectiveName } from '../model/objective.js';
import { StateSpace } from '../model/state-space.js';
import type { State, Variable } from '../model/variable.js';
import { OptionError, QueryError } from '../support/errors.js';
import { counted } from '../support/numbers.js';
import { type PictureOptions, PICTURES } from './picture-options.js';
import { type PolicyData, type Stage, stageOf, statesOf } from './policy-data.js';
import { lostStateError } from './scope.js';
import { SteadyStage } from './steady-run.js';

/**
 * What to do in each planned state, and what that is worth. Where the problem has a horizon,
 * `stepsLeft` runs from 1 to the horizon, which is the default.
 */
export class Policy<S extends State = State, A extends string = string> {
  /**
   * An `anytime` policy is a good one, and not proven optimal. It has one action for each state, and
   * its values are only estimates.
   */
  readonly kind: 'exact' | 'anytime' = 'exact';
  readonly variables: readonly Variable[];
  /** The names of all actions, in the model's order. Reading this throws if they are too many to list. */
  readonly actionNames: readonly A[];
  readonly objective: ObjectiveName;
  readonly discount: number;
  readonly horizon?: number;
  /** False if a limit stopped the planner first. */
  readonly converged: boolean;
  /** A proven bound on the distance of `value`, or of `gain`, from the optimum, or null if there is none. */
  readonly errorBound: number | null;
  /** @internal */
  readonly data: PolicyData;
  /** @internal */
  readonly space: StateSpace;
  private readonly indices: Int32Array;

  /** @internal */
  constructor(data: PolicyData) {
    this.variables = data.variables;
    this.actionNames = Object.freeze([...data.actions] as A[]);
    this.objective = data.objective ?? DEFAULT_OBJECTIVE;
    this.discount = data.discount;
    this.horizon = data.horizon;
    this.converged = data.converged;
    this.errorBound = data.errorBound;
    this.data = data;
    this.space = new StateSpace(data.variables);
    this.indices = new Int32Array(data.variables.length);
  }

  /** The first optimal action in the model's order; undefined in a terminal state. */
  action(state: S, stepsLeft?: number): A | undefined {
    const set = this.choice(state, stepsLeft);
    return set.length > 0 ? this.actionNames[set[0]] : undefined;
  }

  /**
   * What `action` names, taken apart: `order(q=3)` is `{ action: 'order', choices: { q: 3 } }`.
   * Its type comes through `this`, or a policy with typed actions would not pass for a `Policy`.
   */
  decision<Name extends string>(
    this: Policy<S, Name>,
    state: S,
    stepsLeft?: number,
  ): DecisionOf<Name> | undefined {
    const name = this.action(state, stepsLeft);
    if (name === undefined) return undefined;
    return decisionOf(this.data.declaredActions ?? [{ name }], name) as DecisionOf<Name>;
  }

  /** Every optimal action, in the model's order; none in a terminal state. */
  actions(state: S, stepsLeft?: number): A[] {
    const { ties } = this.stage(stepsLeft);
    if (!ties) return this.choice(state, stepsLeft).map((action) => this.actionNames[action]);
    const indices = this.locate(state, stepsLeft);
    return this.actionNames.filter((_, action) => ties[action].at(indices) === 1);
  }

  /** For the average objective, the bias: what starting here earns beyond the gain, in all. */
  value(state: S, stepsLeft?: number): number {
    const stage = this.stage(stepsLeft);
    const indices = this.locate(state, stepsLeft);
    return stage instanceof SteadyStage ? stage.valueAt(indices) : stage.value.at(indices);
  }

  /** The reward per step in the long run. Only a plan for the average objective has it. */
  gain(state: S): number {
    const { gain } = this.stage();
    if (gain) return gain.at(this.locate(state));
    throw new QueryError(
      "This policy has no gain. Plan with --objective average (objective: 'average' in the library).",
    );
  }

  /** Whether the state was planned and is worth more than minus infinity, with so many steps left, so that the other questions have an answer. */
  covers(state: S, stepsLeft?: number): boolean {
    const indices = this.space.encode(state, this.indices);
    const stage = this.stage(this.data.stages[0].covered && stepsLeft);
    return statesOf(this.data, stage)?.at(indices) !== 0;
  }

  /** A Graphviz picture of the policy, or of the value function. Of an anytime policy, a small tree like it. */
  toDot(options: PictureOptions = {}): string {
    if (!PICTURES.dot)
      throw new QueryError('"fmdp-plan/policy" cannot draw. Import "fmdp-plan" as well.');
    return PICTURES.dot(this.shown(options).data, options);
  }

  /** @internal What pictures and rules are made from: itself, or a small tree like an anytime policy. */
  shown(options?: PictureOptions): Policy<S, A>;
  shown(): Policy<S, A> {
    return this;
  }

  /** @internal */
  stage(stepsLeft?: number): Stage {
    return stageOf(this.data, stepsLeft);
  }

  private choice(state: S, stepsLeft?: number): readonly number[] {
    return this.data.actionSets[this.stage(stepsLeft).choice.at(this.locate(state, stepsLeft))];
  }

  private locate(state: S, stepsLeft?: number): Int32Array {
    if (this.covers(state, stepsLeft)) return this.indices;
    if (this.stage(stepsLeft).covered) throw this.tooEarlyError(stepsLeft);
    if (this.data.lost?.at(this.indices))
      throw lostStateError(this.space.describe(this.indices), this.objective);
    throw new QueryError(
      `The state ${this.space.describe(this.indices)} cannot be reached from the start, so it ` +
        'was not planned. Plan with --all-states (allStates: true in the library) to cover it.',
    );
  }

  /** For the state in `indices`. Planning all states is no remedy, since one has a fault. */
  private tooEarlyError(stepsLeft: number | undefined = this.horizon): QueryError {
    const { indices, data, horizon } = this;
    const state = `The state ${this.space.describe(indices)}`;
    const steps = stepsLeft === undefined ? 'the whole horizon' : counted(stepsLeft, 'step');
    const most = horizon
      ? data.stages.map(({ covered }) => covered!.at(indices)).lastIndexOf(1) + 1
      : 0;
    const advice =
      most > 0
        ? `It can be reached with ${counted(most, 'step')} left.`
        : 'Start the model there to plan it.';
    return new QueryError(
      `${state} cannot be reached with ${steps} left, and the model is not ` +
        `valid in all that might follow, so it has no value then. ${advice}`,
    );
  }
}

/** For callers without types. */
export function checkPolicy(policy: unknown): void {
  if (policy instanceof Policy) return;
  throw new OptionError('Expected a Policy, such as the "policy" of what plan returns.');
}
