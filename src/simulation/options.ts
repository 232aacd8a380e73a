import type { State } from '../model/variable.js';
import { checkOptions } from '../planning/options.js';
import { MAX_SEED } from '../probability/random.js';
import type { SimulatedStep } from '../problem/environment.js';
import { OptionError } from '../support/errors.js';
import { checkOption, COUNT, numberRule } from '../support/option-rules.js';
import { suggest } from '../support/suggestion.js';

export const DEFAULT_EPISODES = 1000;
const SEED = numberRule(
  `a whole number from 0 to ${MAX_SEED}`,
  (seed) => Number.isInteger(seed) && seed >= 0 && seed <= MAX_SEED,
);

export interface SimulateOptions<S extends State = State, A extends string = string> {
  readonly episodes?: number;
  /** The most in an episode. The default is the horizon, or enough for the rest not to count. */
  readonly steps?: number;
  readonly seed?: number;
  /** These two replace the policy's own, which replace the model's. */
  readonly discount?: number;
  readonly horizon?: number;
  /** All actions, for an environment that has no `allowedActions`. */
  readonly actions?: readonly A[];
  /** Read at each step. The result then holds the episodes that were completed. */
  readonly signal?: { readonly aborted: boolean };
  readonly onTransition?: (transition: SimulatedStep<S, A>) => void;
}

const NAMES: readonly string[] = [
  'episodes',
  'steps',
  'seed',
  'discount',
  'horizon',
  'actions',
  'signal',
  'onTransition',
] satisfies (keyof SimulateOptions)[];

export function checkSimulateOptions<S extends State, A extends string>(
  options: SimulateOptions<S, A>,
): void {
  const unknown = Object.keys(options).find((name) => !NAMES.includes(name));
  if (unknown) throw new OptionError(`Unknown option "${unknown}". ${suggest(unknown, NAMES)}`);
  const { episodes, steps, seed, discount, horizon, signal } = options;
  checkCount('episodes', episodes);
  checkCount('steps', steps);
  checkSeed(seed);
  checkOptions({ discount, horizon, signal });
}

export function checkCount(name: string, value: number | undefined): void {
  checkOption(name, value, { [name]: COUNT }, [name]);
}

export function checkSeed(seed: number | undefined): void {
  checkOption('seed', seed, { seed: SEED }, ['seed']);
}
