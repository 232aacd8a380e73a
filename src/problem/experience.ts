/** A value that was not recorded. */
export const MISSING = -1;

/** A transition as value indices. The learner copies what it keeps, so the arrays may be reused. */
export interface Experience {
  /** By variable; `MISSING` where it is not known. */
  readonly state: ArrayLike<number>;
  readonly action: number;
  /** NaN if it is not known. */
  readonly reward: number;
  readonly next: ArrayLike<number>;
  /** Absent if it is not known. */
  readonly terminated?: boolean;
  /** By action; absent if it is not known. */
  readonly allowed?: readonly boolean[];
}
