import { OptionError } from '../model/errors.js';
import { suggest } from '../model/suggestion.js';
import { SPLIT_TESTS } from './induction/split-tests.js';

export const DEFAULT_SIGNIFICANCE = 0.05;

type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const number = (expected: string, accepts: (value: number) => boolean): Rule => [
  expected,
  (value) => typeof value === 'number' && accepts(value),
];
const oneOf = (names: readonly string[]): Rule => [
  `one of ${names.join(', ')}`,
  (value) => names.includes(value as string),
];
const having = (method: string): Rule => [
  `an object with a method ${method}`,
  (value) => typeof (value as Record<string, unknown> | null)?.[method] === 'function',
];
const COUNT = number('a whole number above 0', (value) => Number.isInteger(value) && value > 0);
const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];

const RULES = {
  test: oneOf(SPLIT_TESTS),
  significance: number('a number above 0 and up to 1', (value) => value > 0 && value <= 1),
  discount: number('a number from 0 to below 1', (value) => value >= 0 && value < 1),
  structure: oneOf(['tree', 'diagram']),
  engine: oneOf(['tree', 'diagram']),
  correlated: FLAG,
  cautious: FLAG,
  knownVisits: COUNT,
  rmax: number('a finite number', Number.isFinite),
  exploration: number('a number from 0 to 1', (value) => value >= 0 && value <= 1),
  seed: number('a whole number', Number.isSafeInteger),
  backupsPerStep: COUNT,
  steps: COUNT,
  episodeLength: COUNT,
  agent: ['the name of an agent', (value): boolean => typeof value === 'string'],
  learner: having('observe'),
  planer: having('step'),
  decider: having('choose'),
} satisfies Record<string, Rule>;

export type Setting = keyof typeof RULES;

/** Refuses a setting that is not among the known ones, or has a value that it cannot take. */
export function checkSettings(settings: object, known: readonly Setting[]): void {
  for (const [name, value] of Object.entries(settings)) {
    if (value === undefined) continue;
    if (!known.includes(name as Setting)) {
      throw new OptionError(`Unknown option "${name}". ${suggest(name, known)}`);
    }
    const [expected, accepts] = RULES[name as Setting];
    if (!accepts(value))
      throw new OptionError(`${name} must be ${expected}, not ${String(value)}.`);
  }
}
