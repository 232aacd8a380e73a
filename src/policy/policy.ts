import type { FlatGraph } from '../graph/flat-graph.js';
import { OptionError, QueryError } from '../support/errors.js';
import { StateSpace } from '../model/state-space.js';
import type { State, Variable } from '../model/variable.js';
import { asGraph } from './as-graph.js';
import { type PictureOptions, policyDot } from './picture.js';
import type { PolicyData, Stage } from './policy-data.js';
import { StateList } from './state-list.js';

/**
 * What to do in each planned state, and what that is worth. Where the problem has a horizon,
 * `stepsLeft` runs from 1 to the horizon, which is the default.
 */
export class Policy<S extends State = State, A extends string = string> {
  readonly variables: readonly Variable[];
  /** The names of all actions, in the model's order. */
  readonly actionNames: readonly A[];
  readonly discount: number;
  readonly horizon?: number;
  /** False if a limit stopped the planner first. */
  readonly converged: boolean;
  /** A proven bound on the distance of `value` from the optimal value, or null if there is none. */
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

  /** Every optimal action, in the model's order; none in a terminal state. */
  actions(state: S, stepsLeft?: number): A[] {
    const { ties } = this.stage(stepsLeft);
    if (!ties) return this.choice(state, stepsLeft).map((action) => this.actionNames[action]);
    const indices = this.locate(state);
    return this.actionNames.filter((_, action) => ties[action].at(indices) === 1);
  }

  value(state: S, stepsLeft?: number): number {
    return this.stage(stepsLeft).value.at(this.locate(state));
  }

  /** Whether the state was planned, so that the other questions have an answer. */
  covers(state: S): boolean {
    const indices = this.space.encode(state, this.indices);
    return this.data.planned?.at(indices) !== 0;
  }

  /** A Graphviz picture of the policy, or of the value function. */
  toDot(options: PictureOptions = {}): string {
    return policyDot(this, options);
  }

  /** @internal Whether some states were not planned. A sparse table may list them all. */
  get isPartial(): boolean {
    const { planned } = this.data;
    return planned instanceof StateList ? planned.count < this.space.count : planned !== undefined;
  }

  /** @internal One part of a stage, for drawing. States that were not planned lead anywhere. */
  graph(part: 'value' | 'choice', stepsLeft?: number): FlatGraph {
    return asGraph(this.stage(stepsLeft)[part], this.data.planned);
  }

  /** @internal */
  stage(stepsLeft?: number): Stage {
    const { stages, horizon } = this.data;
    if (stepsLeft === undefined) return stages[stages.length - 1];
    if (!Number.isInteger(stepsLeft) || stepsLeft < 1 || stepsLeft > (horizon ?? Infinity)) {
      const range = horizon === undefined ? 'of at least 1' : `from 1 to the horizon, ${horizon}`;
      throw new QueryError(`The steps left must be a whole number ${range}, not ${stepsLeft}.`);
    }
    return stages[Math.min(stepsLeft, stages.length) - 1];
  }

  private choice(state: S, stepsLeft?: number): readonly number[] {
    return this.data.actionSets[this.stage(stepsLeft).choice.at(this.locate(state))];
  }

  private locate(state: S): Int32Array {
    if (this.covers(state)) return this.indices;
    throw new QueryError(
      `The state ${this.space.describe(this.indices)} cannot be reached from the start, so it ` +
        'was not planned. Plan with --all-states (allStates: true in the library) to cover it.',
    );
  }
}

/** For callers without types. */
export function checkPolicy(policy: unknown): void {
  if (policy instanceof Policy) return;
  throw new OptionError('Expected a Policy, such as the "policy" of what plan returns.');
}
