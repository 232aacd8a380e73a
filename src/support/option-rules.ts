import { MAX_SEED } from '../probability/random.js';
import { OptionError } from './errors.js';
import { LIMITS } from './limits.js';
import { suggest } from './suggestion.js';

/** What an option takes, as a phrase and as a test. */
export type OptionRule = readonly [expected: string, accepts: (value: unknown) => boolean];

export function numberRule(expected: string, accepts: (value: number) => boolean): OptionRule {
  return [expected, (value) => typeof value === 'number' && accepts(value)];
}

export function oneOf(names: readonly string[]): OptionRule {
  return [`one of ${names.join(', ')}`, (value) => names.includes(value as string)];
}

export const COUNT = numberRule('a whole number above 0', (n) => Number.isInteger(n) && n > 0);
export const FLAG: OptionRule = ['true or false', (value) => typeof value === 'boolean'];

export const POSITIVE = numberRule('a number above 0', (value) => value > 0);
export const FINITE = numberRule('a finite number', Number.isFinite);
export const FRACTION = numberRule('a number from 0 to 1', (value) => value >= 0 && value <= 1);
export const BELOW_ONE = numberRule(
  'a number from 0 to below 1',
  (value) => value >= 0 && value < 1,
);
export const SEED = numberRule(
  `a whole number from 0 to ${MAX_SEED}`,
  (seed) => Number.isInteger(seed) && seed >= 0 && seed <= MAX_SEED,
);
/** For an option that is checked where it is used. */
export const ANYTHING: OptionRule = ['anything', () => true];
export const FUNCTION: OptionRule = ['a function', (value) => typeof value === 'function'];
export const SIGNAL: OptionRule = [
  'an AbortSignal',
  (value) => typeof value === 'object' && value !== null,
];

/** For what a model file and the options may both set. */
export const SETTING_RULES = {
  discount: FRACTION,
  horizon: numberRule(
    `a whole number from 1 to ${LIMITS.horizon}`,
    (value) => Number.isInteger(value) && value >= 1 && value <= LIMITS.horizon,
  ),
  epsilon: numberRule('a finite number above 0', (value) => value > 0 && value < Infinity),
} as const;

/** For whatever runs a model forwards: a simulation or a forecast. */
export const RUN_RULES = {
  steps: COUNT,
  seed: SEED,
  discount: SETTING_RULES.discount,
  horizon: SETTING_RULES.horizon,
  signal: SIGNAL,
} as const;

/** Checks each option that is not undefined. By default, all those with a rule are known. */
export function validateOptions<Name extends string>(
  options: object,
  rules: Readonly<Record<Name, OptionRule>>,
  known: readonly Name[] = Object.keys(rules) as Name[],
): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!known.includes(name as Name)) {
      throw new OptionError(`Unknown option "${name}". ${suggest(name, known)}`);
    }
    const [expected, accepts] = rules[name as Name];
    if (!accepts(value))
      throw new OptionError(`${name} must be ${expected}, not ${String(value)}.`);
  }
}
