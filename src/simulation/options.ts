import { OptionError } from '../model/errors.js';

export const MAX_SEED = 2 ** 32 - 1;

export function checkCount(name: string, value: number | undefined): void {
  if (value === undefined || (Number.isInteger(value) && value > 0)) return;
  throw new OptionError(`${name} must be a whole number above 0, not ${String(value)}.`);
}

export function checkSeed(seed: number | undefined): void {
  if (seed === undefined || (Number.isInteger(seed) && seed >= 0 && seed <= MAX_SEED)) return;
  throw new OptionError(`seed must be a whole number from 0 to ${MAX_SEED}, not ${String(seed)}.`);
}
