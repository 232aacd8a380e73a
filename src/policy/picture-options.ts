import type { PolicyData } from './policy-data.js';

export interface PictureOptions {
  /** The default is `policy`. */
  readonly of?: 'policy' | 'value';
  /** Where there is a horizon, which is the default. */
  readonly stepsLeft?: number;
  /** Draw only this many nodes, those nearest to the root. */
  readonly maxNodes?: number;
}

/** @internal picture.ts fills this in when it is loaded, so that `fmdp-plan/policy` need not carry it. */
export const PICTURES: { dot?: (policy: PolicyData, options: PictureOptions) => string } = {};
