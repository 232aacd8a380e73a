import type { ModelParts } from '../../model/parts.js';
import type { Meter } from '../../support/meter.js';

export interface BoundSetup {
  /** From `withHorizon`, with the choices as declared. */
  readonly parts: ModelParts;
  readonly discount: number;
  readonly horizon?: number;
  readonly meter: Meter;
}

/**
 * Covers the rounding of a sum of up to a million numbers, as a share of the sum of their sizes.
 * Every bound is raised by this share of all that was added up for it.
 */
export const ROUNDING = 2 ** -32;

/** 1 + γ + … for so many steps, without the cancellation in 1 − γⁿ when γ is near 1. */
export function durationOf(discount: number, steps: number): number {
  if (discount === 1 || steps === 0) return steps;
  return -Math.expm1(steps * Math.log1p(discount - 1)) / (1 - discount);
}
