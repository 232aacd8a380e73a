import { FlatGraph } from '../graph/flat-graph.js';
import { checkModel, type Model } from '../model/model.js';
import type { State } from '../model/variable.js';
import { type Problem, problemOf } from '../problem/problem.js';
import { Allowance } from '../support/budget.js';
import { PolicyError, QueryError } from '../support/errors.js';
import { withinMeans } from '../support/exhaustion.js';
import { type Meter, UNMETERED } from '../support/meter.js';
import { formatValue } from '../support/numbers.js';
import { Lookahead, type Moment } from './action-values.js';
import { setGraph } from './as-graph.js';
import { finalValues } from './final-values.js';
import { areAlike, checkPolicyFits } from './fixed/policy-fit.js';
import { sampleMembers } from './members.js';
import { statesOf } from './policy-data.js';
import { checkPolicy, type Policy } from './policy.js';
import { SparseTable } from './tables.js';

/** A policy is held against its model in this many states, or for some hundredths of a second. */
const PROBED_STATES = 200;
const MOST_PROBING_WORK = 2e5;
/** Far above rounding, as a share of the values. */
const SLACK = 1e-7;
/** How far a bias may miss its equation, in bounds on the gain. It is generous. */
const BIAS_ERROR = 100;

export interface ActionValue<A extends string = string> {
  readonly action: A;
  /**
   * Of taking it now, and acting optimally afterwards. Minus infinity if it may lead to a state that
   * is worth that, or if it lowers the gain.
   */
  readonly value: number;
}

const lookaheads = new WeakMap<Policy, WeakMap<Model, PolicyLookahead>>();

/**
 * What each allowed action is worth in a state, best first, from the policy's values one step later.
 * It does not plan. There are none in a terminal state.
 */
export function actionValues<S extends State, A extends string>(
  model: Model<S, A>,
  policy: Policy<NoInfer<S>, NoInfer<A>> | Policy,
  state: NoInfer<S>,
  stepsLeft?: number,
): ActionValue<A>[] {
  checkModel(model);
  checkPolicy(policy);
  return withinMeans(model.parts.file, () => {
    if (!lookaheads.has(policy)) lookaheads.set(policy, new WeakMap());
    const known = lookaheads.get(policy)!;
    if (!known.has(model)) known.set(model, checkedLookahead(model, policy));
    const optimal = new Set<string>(policy.actions(state, stepsLeft));
    const values = known.get(model)!.checkedAt(policy.space.encode(state), stepsLeft);
    // At discount 1, an action of equal value is not optimal if it only puts off the end.
    return Array.from(values, ([index, value]) => ({
      action: policy.actionNames[index] as A,
      value,
    })).sort(
      (a, b) =>
        Number(optimal.has(b.action)) - Number(optimal.has(a.action)) || b.value - a.value || 0,
    );
  });
}

/** For a policy that may have been planned for something else. Throws if it shows that. */
export function checkedLookahead(model: Model, policy: Policy): PolicyLookahead {
  if (policy.kind === 'anytime') {
    throw new QueryError(
      'An anytime policy has no exact values of actions. Use query to see what it does, and ' +
        'simulate to see what it earns.',
    );
  }
  const { objective, discount, horizon, actionNames } = policy;
  checkPolicyFits(policy, model, horizon);
  if (!areAlike(policy.variables, model.variables))
    throw misfit('its variables have other values, or another order');
  if (model.horizon && !horizon) throw misfit('it has no horizon');
  const problem = problemOf(model, { objective, discount, horizon });
  const names = problem.actions.map(({ name }) => name);
  if (names.length !== actionNames.length || names.some((name, at) => name !== actionNames[at]))
    throw misfit('it has other actions, or another order of them');

  const allowance = new Allowance(UNMETERED);
  const probe = new PolicyLookahead(problem, policy, allowance);
  const states = statesOf(policy.data, policy.stage());
  allowance.attempt(MOST_PROBING_WORK, () => {
    for (const state of sampleMembers(policy.space.sizes, states, PROBED_STATES))
      probe.checkedAt(state);
  });
  return new PolicyLookahead(problem, policy);
}

/** The values of actions under a policy's own values. It keeps what many states have in common. */
export class PolicyLookahead {
  private readonly lookahead: Lookahead;
  private latest?: { readonly stepsLeft?: number; readonly moment: Moment };
  private finalValues?: Moment['future'];
  private lostGraph?: FlatGraph;

  /** @param problem Under the policy's objective and discount. */
  constructor(
    private readonly problem: Problem,
    private readonly policy: Policy,
    private readonly meter: Meter = UNMETERED,
  ) {
    this.lookahead = new Lookahead(problem, () => meter.spend(1));
  }

  /** By the index of each allowed action. The state must be covered. */
  at(state: ArrayLike<number>, stepsLeft?: number): Map<number, number> {
    const { horizon } = this.policy;
    const left = horizon && (stepsLeft ?? horizon);
    if (!this.latest || this.latest.stepsLeft !== left)
      this.latest = { stepsLeft: left, moment: this.momentAt(left) };
    return this.lookahead.values(state, this.latest.moment);
  }

  /** The same, but throws unless the best of them is the policy's value, as Bellman's equation says. */
  checkedAt(state: Int32Array, stepsLeft?: number): Map<number, number> {
    const { policy } = this;
    const values = this.at(state, stepsLeft);
    const { choice } = policy.stage(stepsLeft);
    const place = (): string => `in the state ${policy.space.describe(state)}`;
    if ((values.size === 0) !== (policy.data.actionSets[choice.at(state)].length === 0))
      throw misfit(`only one of the two ends ${place()}`);
    if (values.size === 0) return values;
    let best = -Infinity;
    for (const value of values.values()) best = Math.max(best, value);
    if (Number.isNaN(best) || this.leavesPlan(state, values))
      throw misfit(`it lacks a state that can follow ${place()}`);
    if (!policy.converged || policy.errorBound === null) return values;
    const own = policy.value(policy.space.decode(state), stepsLeft);
    const reward = this.problem.rewardBound < Infinity ? this.problem.rewardBound : 1;
    // The value and the later ones may each be off by the bound. A bias has no bound of its own.
    const error =
      policy.objective === 'average' ? BIAS_ERROR * policy.errorBound : policy.errorBound;
    if (Math.abs(best - own) <= 4 * error + SLACK * (Math.abs(own) + reward)) return values;
    throw misfit(
      `its value ${place()} is ${formatValue(own)}, and one step of this model gives ${formatValue(best)}`,
    );
  }

  /** What follows a decision, with the policy's own values unless others are given. */
  momentAt(stepsLeft?: number, later?: Pick<Moment, 'future' | 'gain' | 'gainError'>): Moment {
    const { problem, policy, meter } = this;
    const { lost } = policy.data;
    const next = stepsLeft === 1 ? undefined : policy.stage(stepsLeft && stepsLeft - 1);
    later ??= { future: next?.value, gain: next?.gain, gainError: policy.errorBound ?? 0 };
    const future = later.future ?? (this.finalValues ??= finalValues(problem, policy));
    return {
      ...later,
      future,
      step: problem.staging?.stepAt(stepsLeft!),
      lost: lost && future instanceof FlatGraph ? (this.lostGraph ??= setGraph(lost, meter)) : lost,
    };
  }

  /** Whether one of the values from the latest call of `at` rests on a state that was not planned. */
  private leavesPlan(state: Int32Array, values: ReadonlyMap<number, number>): boolean {
    const { policy } = this;
    const { stepsLeft, moment } = this.latest!;
    // A sparse table has no entry for such a state, which shows as NaN.
    if (stepsLeft === 1 || !policy.converged || moment.future instanceof SparseTable) return false;
    const planned = statesOf(policy.data, policy.stage(stepsLeft && stepsLeft - 1));
    const exits = planned ? this.lookahead.exits(state, moment.step, planned) : [];
    return [...exits].some(([action, chance]) => chance > 0 && values.get(action)! > -Infinity);
  }
}

function misfit(fault: string): PolicyError {
  return new PolicyError(
    `The policy was made for another model, or other parameters: ${fault}. Give the model as it ` +
      'was planned, or plan it again.',
  );
}
