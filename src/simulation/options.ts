import { OBJECTIVE_NAMES, type ObjectiveName } from '../model/objective.js';
import type { State } from '../model/variable.js';
import type { SimulatedStep } from '../problem/environment.js';
import { ANYTHING, COUNT, oneOf, type OptionRule, RUN_RULES } from '../support/option-rules.js';

export const DEFAULT_EPISODES = 1000;

export interface SimulateOptions<S extends State = State, A extends string = string> {
  readonly episodes?: number;
  /** The most in an episode. The default is the horizon, or enough for the rest not to count. */
  readonly steps?: number;
  readonly seed?: number;
  /** These three replace the policy's own, which replace the model's. */
  readonly objective?: ObjectiveName;
  readonly discount?: number;
  readonly horizon?: number;
  /** All actions, for an environment that has no `allowedActions`. */
  readonly actions?: readonly A[];
  /** Read at each step. The result then holds the episodes that were completed. */
  readonly signal?: { readonly aborted: boolean };
  readonly onTransition?: (transition: SimulatedStep<S, A>) => void;
}

export const SIMULATE_RULES: Record<keyof SimulateOptions, OptionRule> = {
  episodes: COUNT,
  ...RUN_RULES,
  objective: oneOf(OBJECTIVE_NAMES),
  actions: ANYTHING,
  onTransition: ANYTHING,
};
