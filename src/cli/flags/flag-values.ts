import { InvalidArgumentError } from 'commander';
import { optionFault, type PlanOptions } from '../../planning/options.js';
import { MAX_SEED } from '../../probability/random.js';

/** `Number` alone would also take an empty text, `0x10` and `Infinity`. */
function toNumber(text: string): number {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : NaN;
}

/** Parses the flag for a number in `PlanOptions`, by that option's own rule. */
export function planNumber(name: keyof PlanOptions): (text: string) => number {
  return (text) => {
    const expected = optionFault(name, toNumber(text));
    if (expected) throw new InvalidArgumentError(`Expected ${expected}.`);
    return toNumber(text);
  };
}

export function positiveInteger(text: string): number {
  const value = toNumber(text);
  if (Number.isInteger(value) && value > 0) return value;
  throw new InvalidArgumentError('Expected a whole number above 0.');
}

export function seedNumber(text: string): number {
  const value = toNumber(text);
  if (Number.isInteger(value) && value >= 0 && value <= MAX_SEED) return value;
  throw new InvalidArgumentError(`Expected a whole number from 0 to ${MAX_SEED}.`);
}

/** Commander takes the next word whatever it is, so `-o --json` would write a file of that name. */
export function filePath(text: string): string {
  if (text !== '' && !text.startsWith('--')) return text;
  throw new InvalidArgumentError('Expected the name of a file.');
}

export function finiteNumber(text: string): number {
  const value = toNumber(text);
  if (Number.isFinite(value)) return value;
  throw new InvalidArgumentError('Expected a number.');
}

/** For a flag that may be given several times. */
export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}
