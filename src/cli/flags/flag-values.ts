import { InvalidArgumentError } from 'commander';
import { PLAN_RULES, type PlanOptions } from '../../planning/options.js';
import { COUNT, type OptionRule, SEED } from '../../support/option-rules.js';

/** `Number` alone would also take an empty text, `0x10` and `Infinity`. */
function toNumber(text: string): number {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : NaN;
}

type Parser = (text: string) => number;

/** Parses a flag by the rule that the library has for the same option. */
function numberFlag([expected, accepts]: OptionRule): Parser {
  return (text) => {
    if (accepts(toNumber(text))) return toNumber(text);
    throw new InvalidArgumentError(`Expected ${expected}.`);
  };
}

export const planNumber = (name: keyof PlanOptions): Parser => numberFlag(PLAN_RULES[name]);
export const positiveInteger = numberFlag(COUNT);
export const seedNumber = numberFlag(SEED);
export const finiteNumber = numberFlag(['a number', Number.isFinite]);

/** Commander takes the next word whatever it is, so `-o --json` would write a file of that name. */
export function filePath(text: string): string {
  if (text !== '' && !text.startsWith('--')) return text;
  throw new InvalidArgumentError('Expected the name of a file.');
}

/** For a flag that may be given several times. */
export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

/** For a flag that other commands take several times, and of which the last must not just win. */
export function once(text: string, earlier?: string): string {
  if (earlier === undefined) return text;
  throw new InvalidArgumentError('This command takes the flag only once.');
}
