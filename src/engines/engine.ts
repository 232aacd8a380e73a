import type { Reach } from '../policy/policy-data.js';
import type { Problem } from '../problem/problem.js';
import type { Meter } from '../support/meter.js';
import type { ActionSets } from './action-sets.js';
import type { Assignment } from './second-thread.js';
import type { OperatorStrategy } from './operator-strategy.js';
import type { Reachability } from './reachability/reachability.js';

/** What an objective will ask of an engine, so that the engines' costs can be compared. */
export interface Workload {
  /** The exact number of backups, where it is known and the result of each one is kept. */
  readonly stageCount?: number;
  /** About how many backups it takes if nothing is done between them. */
  readonly plainBackups: number;
  /** Whether backups converge from any first values, so that aggregation steps may come between. */
  readonly isContraction: boolean;
}

/** All that an engine is started with. */
export interface EngineSetup {
  readonly problem: Problem;
  readonly workload: Workload;
  readonly reachability: Reachability;
  readonly actionSets: ActionSets;
  readonly budget: Meter & { readonly bytesLeft: number };
  readonly isApproximate: boolean;
  /** @internal Runs `runHelper` on a second thread, where the host has one. */
  readonly startHelper?: (assignment: Assignment) => void;
}

/** A problem compiled into one representation. */
export interface RunningEngine {
  readonly strategy: OperatorStrategy;
  readonly reach: Reach;
  /** Why this one runs, as a sentence for people. */
  readonly reason: string;
  /** Present while another engine might still turn out cheaper. */
  readonly trial?: EngineTrial;
  /** Present if formulas read the step and it can go on to another stage by itself. */
  readonly moveTo?: (stepsLeft: number) => void;
}

export interface EngineTrial {
  /** Runs a backup, and throws `Overrun` as soon as the other engine would finish sooner. */
  watch<T>(backupsSoFar: number, backUp: () => T): T;
  /** Starts that other engine. */
  successor(backupsSoFar: number): RunningEngine;
}

/** The seam for representations: a value of the option `engine`. */
export interface EngineDefinition {
  readonly name: string;
  start(setup: EngineSetup): RunningEngine;
  /** Where formulas read the step: one that has `moveTo`. Otherwise `start` is called for each stage. */
  startStages?(setup: EngineSetup): RunningEngine | undefined;
}
