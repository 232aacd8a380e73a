import { InvalidArgumentError } from 'commander';

export function positive(text: string): number {
  if (Number(text) > 0 && Number(text) < 1e6) return Number(text);
  throw new InvalidArgumentError('Expected a number above 0 and below a million.');
}

export function count(text: string): number {
  if (Number.isInteger(positive(text))) return Number(text);
  throw new InvalidArgumentError('Expected a whole number.');
}
