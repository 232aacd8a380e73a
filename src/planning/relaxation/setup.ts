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
