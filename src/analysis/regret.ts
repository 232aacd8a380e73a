import type { State } from '../model/variable.js';
import { commonMember, greatest } from '../policy/greatest.js';
import { type StateFunction, statesOf } from '../policy/policy-data.js';
import type { Policy } from '../policy/policy.js';

/** How much less than the optimum a policy earns. For the average objective, all figures are gains. */
export interface Regret<S extends State = State, A extends string = string> {
  /** The most in any planned state. It is infinite where only the policy is worth minus infinity. */
  readonly max: number;
  /** A state where it is that much. The values and actions below are for it. */
  readonly state: S;
  readonly value: number;
  readonly optimalValue: number;
  readonly actions: A[];
  readonly optimalActions: A[];
  /** From the model's start, if it has one. */
  readonly initial?: number;
  /** A proven bound on the error of a regret; null if none could be proven. */
  readonly errorBound: number | null;
}

export function worstRegret(
  followed: Policy,
  optimal: Policy,
  actions: (state: State) => string[],
): Regret {
  const { space, data } = followed;
  const [best, own] = [optimal, followed].map(earningsOf);
  const lost = data.lost && commonMember(space.sizes, data.lost, optimal.data.planned);
  const states = statesOf(data, followed.stage());
  const indices = lost ?? greatest(space.sizes, states, [best, own], (a, b) => a - b).state;
  const state = space.decode(indices);
  const [optimalValue, value] = [best.at(indices), lost ? -Infinity : own.at(indices)];
  const bound = (followed.errorBound ?? Infinity) + (optimal.errorBound ?? Infinity);
  return {
    max: Math.max(0, optimalValue - value),
    state,
    value,
    optimalValue,
    actions: actions(state),
    optimalActions: optimal.actions(state),
    errorBound: bound < Infinity ? bound : null,
  };
}

function earningsOf(policy: Policy): StateFunction {
  const { gain, value } = policy.stage();
  return gain ?? value;
}
