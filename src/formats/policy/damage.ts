import { PolicyError, type Whereabouts } from '../../support/errors.js';
import type { JsonObject } from './layout.js';

/** Thrown where the file's name is not known; `reportingDamage` adds it. */
export class Damage extends Error {}

export function ensure(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Damage(problem);
}

export function damaged(problem: string, where: Whereabouts): PolicyError {
  return new PolicyError(
    `The saved policy is damaged: ${problem}. Use another copy, or plan again with -o.`,
    where,
  );
}

export function reportingDamage<T>(file: string | undefined, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof Damage ? damaged(error.message, { file }) : error;
  }
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isIndex(value: unknown, bound: number): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < bound;
}

export function listOf(value: unknown, what: string): readonly unknown[] {
  ensure(Array.isArray(value), `${what} is not a list`);
  return value;
}
