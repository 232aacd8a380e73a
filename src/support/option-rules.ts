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
export const FUNCTION: OptionRule = ['a function', (value) => typeof value === 'function'];
export const SIGNAL: OptionRule = [
  'an AbortSignal',
  (value) => typeof value === 'object' && value !== null,
];

/** For what a model file and the options may both set. */
export const SETTING_RULES = {
  discount: numberRule('a number from 0 to 1', (value) => value >= 0 && value <= 1),
  horizon: numberRule(
    `a whole number from 1 to ${LIMITS.horizon}`,
    (value) => Number.isInteger(value) && value >= 1 && value <= LIMITS.horizon,
  ),
  epsilon: numberRule('a finite number above 0', (value) => value > 0 && value < Infinity),
} as const;

/** Refuses a name that is not among the known ones, and a value that breaks its rule. */
export function checkOption<Name extends string>(
  name: string,
  value: unknown,
  rules: Readonly<Record<Name, OptionRule>>,
  known: readonly Name[],
): void {
  if (!known.includes(name as Name)) {
    throw new OptionError(`Unknown option "${name}". ${suggest(name, known)}`);
  }
  const [expected, accepts] = rules[name as Name];
  if (value !== undefined && !accepts(value)) {
    throw new OptionError(`${name} must be ${expected}, not ${String(value)}.`);
  }
}
