import type { ObjectiveName } from '../../model/objective.js';
import type { State, Value } from '../../model/variable.js';
import type { Behaviour } from '../../policy/fixed/behaviour.js';
import type { Distribution } from '../../probability/distribution.js';
import type { StopReason } from '../../support/stop.js';

export const FORECAST_METHODS = ['auto', 'exact', 'sample'] as const;
export const DEFAULT_SAMPLES = 10_000;

export interface ForecastOptions<S extends State = State> {
  /** How far to look ahead; at most the horizon. */
  readonly steps: number;
  /** The default is to plan the optimal policy. */
  readonly policy?: Behaviour;
  /** Where to start. The default is the model's `initial`. */
  readonly state?: S;
  /** An expression about the state, such as `wear == 3`. */
  readonly event?: string;
  /** `auto`, the default, is exact where the states are few or the graphs stay small, and samples otherwise. */
  readonly method?: (typeof FORECAST_METHODS)[number];
  /** How many paths to draw, if it samples. */
  readonly samples?: number;
  readonly seed?: number;
  /** These three replace the policy's own, which replace the model's. */
  readonly objective?: ObjectiveName;
  readonly discount?: number;
  readonly horizon?: number;
  /** Polled often. The result then holds the steps or the samples that were completed. */
  readonly signal?: { readonly aborted: boolean };
}

type Interval = readonly [low: number, high: number];

/** 95% confidence intervals: Wilson's for chances, and Student's for rewards. */
export interface ForecastIntervals {
  /** By variable, then by value. */
  readonly variables: Readonly<Record<string, Readonly<Record<string, Interval>>>>;
  readonly reward: Interval;
  readonly cumulativeReward: Interval;
  readonly event?: Interval;
  readonly ended: Interval;
}

export interface ForecastStep {
  /** How many actions came before. Step 0 is the start. */
  readonly step: number;
  /** A path that has ended stays in its terminal state. */
  readonly variables: Readonly<Record<string, Distribution<Value>>>;
  /** What this step's state and the action taken in it pay on average; at the horizon, the final reward. */
  readonly reward: number;
  /** The discounted sum of `reward` up to and including this step. */
  readonly cumulativeReward: number;
  /** The chance that the event has held at this step or an earlier one. */
  readonly event?: number;
  /** The chance that the state is terminal. */
  readonly ended: number;
  /** Present if the forecast was sampled. */
  readonly intervals?: ForecastIntervals;
}

export interface Forecast {
  /** False if it was sampled. */
  readonly exact: boolean;
  /** If it was sampled: the paths drawn, and their seed. */
  readonly samples?: number;
  readonly seed?: number;
  readonly objective: ObjectiveName;
  readonly discount: number;
  readonly horizon?: number;
  /** From step 0 to the last one asked for, unless it was stopped. */
  readonly steps: readonly ForecastStep[];
  /** Present if it was stopped before it had all steps or all samples. */
  readonly stoppedBy?: StopReason;
  readonly warnings: readonly string[];
}
