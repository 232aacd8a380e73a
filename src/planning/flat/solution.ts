/** What is asked of the solution of a listed process. */
export interface FlatTask {
  readonly epsilon: number;
  /** By choice: a bound on the floating-point error of its reward. */
  readonly rewardErrors: Float64Array;
}

export interface FlatSolution {
  /** By state: the total reward, or the bias. */
  readonly values: Float64Array;
  /** By state: the reward per step, where that is the objective. */
  readonly gains?: Float64Array;
  /** By choice: 1 if the policy may take it. A state with none is worth minus infinity. */
  readonly listed: Uint8Array;
  /** By state: 1 if the policy may never end from there, where it is meant to end. */
  readonly isEndless?: Uint8Array;
  /** Infinite if none was proven. */
  readonly errorBound: number;
  readonly lossBound: number;
}
