import {
  BELOW_ONE,
  COUNT,
  FINITE,
  FLAG,
  FRACTION,
  numberRule,
  oneOf,
  type OptionRule,
  SEED,
  validateOptions,
} from '../support/option-rules.js';
import { SPLIT_TESTS } from './induction/split-tests.js';

export const DEFAULT_SIGNIFICANCE = 0.05;

const having = (method: string): OptionRule => [
  `an object with a method ${method}`,
  (value) => typeof (value as Record<string, unknown> | null)?.[method] === 'function',
];

const RULES = {
  test: oneOf(SPLIT_TESTS),
  significance: numberRule('a number above 0 and up to 1', (value) => value > 0 && value <= 1),
  // A learned model has no horizon, so its values need a discount to be finite.
  discount: BELOW_ONE,
  structure: oneOf(['tree', 'diagram']),
  engine: oneOf(['tree', 'diagram']),
  correlated: FLAG,
  cautious: FLAG,
  knownVisits: COUNT,
  rmax: FINITE,
  exploration: FRACTION,
  seed: SEED,
  backupsPerStep: COUNT,
  steps: COUNT,
  episodeLength: COUNT,
  agent: ['the name of an agent', (value): boolean => typeof value === 'string'],
  learner: having('observe'),
  planer: having('step'),
  decider: having('choose'),
} satisfies Record<string, OptionRule>;

type Setting = keyof typeof RULES;

/** Refuses a setting that is not among the known ones, or has a value that it cannot take. */
export function checkSettings(settings: object, known: readonly Setting[]): void {
  validateOptions(settings, RULES, known);
}
