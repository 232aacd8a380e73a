import type { Assignment } from '../engines/second-thread.js';
import { type Engine, ENGINES } from '../engines/registry.js';
import type { ObjectiveName } from '../model/objective.js';
import { type Behaviour, isBehaviour } from '../policy/fixed/behaviour.js';
import {
  BELOW_ONE,
  COUNT,
  FLAG,
  FUNCTION,
  oneOf,
  type OptionRule,
  POSITIVE,
  SEED,
  SETTING_RULES,
  SIGNAL,
  validateOptions,
} from '../support/option-rules.js';
import { OBJECTIVES } from './objectives/registry.js';
import type { Progress } from './result.js';
import type { WarmStart } from './solver-context.js';
import { type Method, SOLVERS } from './solvers/registry.js';

export interface PlanOptions {
  /** These four replace the model's own. */
  readonly objective?: ObjectiveName;
  readonly discount?: number;
  readonly horizon?: number;
  readonly epsilon?: number;
  /** The default is `auto`. */
  readonly engine?: Engine;
  /** By default `value-iteration`, from which `plan` turns to `anytime` if the problem is too large. */
  readonly method?: Method;
  /** What policy iteration starts from. */
  readonly policy?: Behaviour;
  /** Also plan the states that cannot be reached from the model's start. */
  readonly allStates?: boolean;
  /** Merge values that lie within this fraction of the value range, for smaller graphs. */
  readonly approximate?: number;
  readonly maxIterations?: number;
  /** For the method `anytime`. The default is 0. */
  readonly seed?: number;
  /** In seconds. */
  readonly timeLimit?: number;
  /** In megabytes. */
  readonly memoryLimit?: number;
  /** Polled often, even inside a backup. An `AbortSignal` fits, and so does a getter. */
  readonly signal?: { readonly aborted: boolean };
  /** Called after each backup. */
  readonly onProgress?: (progress: Progress) => void;
  /** Hears, as a sentence for people, when `plan` changes its method. */
  readonly onNotice?: (notice: string) => void;
  /** @internal Its value is only for a problem without a horizon. */
  readonly warmStart?: WarmStart;
  /** @internal Called about ten times a second, even inside a backup. */
  readonly onTick?: (progress: Progress) => void;
  /** @internal The bytes that the process holds, where the host can tell. */
  readonly memoryInUse?: () => number;
  /** @internal Runs `runHelper` on a second thread, in place of the host's way to do so. */
  readonly startHelper?: (assignment: Assignment) => void;
}

export const PLAN_RULES: Record<keyof PlanOptions, OptionRule> = {
  ...SETTING_RULES,
  // A registry may have grown since this module was loaded.
  get engine() {
    return oneOf(ENGINES.names);
  },
  get objective() {
    return oneOf(OBJECTIVES.names);
  },
  get method() {
    return oneOf(SOLVERS.names);
  },
  policy: ['a Policy, a Rule or "random"', isBehaviour],
  allStates: FLAG,
  approximate: BELOW_ONE,
  maxIterations: COUNT,
  timeLimit: POSITIVE,
  memoryLimit: POSITIVE,
  signal: SIGNAL,
  onProgress: FUNCTION,
  onNotice: FUNCTION,
  seed: SEED,
  warmStart: ['an object', (value) => typeof value === 'object'],
  onTick: FUNCTION,
  memoryInUse: FUNCTION,
  startHelper: FUNCTION,
};

/** @param unfit Options of planning that the caller has no use for. */
export function checkOptions(
  options: PlanOptions,
  unfit: readonly (keyof PlanOptions)[] = [],
): void {
  const known = (Object.keys(PLAN_RULES) as (keyof PlanOptions)[]).filter(
    (name) => !unfit.includes(name),
  );
  validateOptions(options, PLAN_RULES, known);
}
