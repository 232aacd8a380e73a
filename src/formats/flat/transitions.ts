import type { HorizonOption } from '../../problem/validation/build-model.js';
import type { ModelParts } from '../../model/parts.js';
import type { Value } from '../../model/variable.js';
import type { Whereabouts } from '../../support/errors.js';

/** How to read a flat model. */
export interface FlatOptions extends HorizonOption {
  /** The state in which the process starts. Without one, all states are planned. */
  readonly start?: string | number;
}

export type Settings = Pick<
  ModelParts,
  'name' | 'description' | 'file' | 'objective' | 'discount' | 'horizon' | 'epsilon'
>;

/** What every flat format is read into: a table with a row for each transition, in any order. */
export interface Transitions {
  readonly states: readonly Value[];
  readonly actions: readonly string[];
  /** By row: an index into `states`. */
  readonly state: ArrayLike<number>;
  readonly action: ArrayLike<number>;
  readonly next: ArrayLike<number>;
  readonly probability: ArrayLike<number>;
  /** Minus infinity forbids the row's action in its state. */
  readonly reward: ArrayLike<number>;
  /** 1 where the episode ends with the row, whatever rows its next state has. */
  readonly terminated?: ArrayLike<number>;
  readonly placeOf: (row: number) => Whereabouts;
}

/** Infinity as Python, R, MATLAB and people write it. */
export function parseInfinity(text: string): number | undefined {
  const [, sign] = /^\s*([-−+]?)(?:inf|infinity|∞)\s*$/i.exec(text) ?? [];
  if (sign === undefined) return undefined;
  return sign === '' || sign === '+' ? Infinity : -Infinity;
}
