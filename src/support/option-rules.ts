import { OptionError } from './errors.js';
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
