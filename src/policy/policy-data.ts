import type { FlatGraph } from '../graph/flat-graph.js';
import type { ActionSchema } from '../model/decision.js';
import type { ObjectiveName } from '../model/objective.js';
import type { Variable } from '../model/variable.js';
import { QueryError } from '../support/errors.js';
import type { StateList } from './state-list.js';
import type { DenseTable, SparseTable } from './tables.js';

/** A number for each planned state. `at` takes a value index for each variable. */
export type StateFunction = FlatGraph | DenseTable | SparseTable;

/** A graph that is 1 on its members and 0 elsewhere, or a list. */
export type StateSet = FlatGraph | StateList;

export interface Decisions {
  /** An index into the policy's `actionSets`. */
  readonly choice: StateFunction;
  /**
   * Present where the sets of tied actions are too many to list, as n actions can make 2^n. Then
   * `choice` has only the first optimal action, and this has for each action 1 where it is optimal.
   */
  readonly ties?: readonly StateFunction[];
  /** Present if they hold for only these of the planned states, as do the values. See `Reach`. */
  readonly covered?: FlatGraph;
}

export interface Stage extends Decisions {
  /** The total reward, or for the average objective the bias. */
  readonly value: StateFunction;
  /** The reward per step; present for the average objective. */
  readonly gain?: StateFunction;
}

/** All that a policy knows, and all that is saved. */
export interface PolicyData {
  readonly name?: string;
  readonly variables: readonly Variable[];
  readonly actions: readonly string[];
  /** The actions as the model declares them, if any has choices. `actions` names their combinations. */
  readonly declaredActions?: readonly ActionSchema[];
  /** Lists of action indices, each in rising order. A terminal state has the empty one. */
  readonly actionSets: readonly (readonly number[])[];
  /** Absent when every state was planned. A `SparseTable` in a stage is over this list. */
  readonly planned?: StateSet;
  /** The states that are left out of `planned` because they are worth minus infinity. */
  readonly lost?: StateSet;
  /** The default is `total`. */
  readonly objective?: ObjectiveName;
  /**
   * At least one. With a horizon, `stages[k − 1]` is for k steps left, and the last one also serves
   * for any more steps; without one, there is a single stage.
   */
  readonly stages: readonly Stage[];
  readonly discount: number;
  readonly horizon?: number;
  readonly converged: boolean;
  readonly errorBound: number | null;
  /** Present if it only resembles an anytime policy: sentences that say so, and how well. Never saved. */
  readonly caveat?: readonly string[];
}

/** The states to plan. */
export interface Reach {
  /** Absent if it is all of them. */
  readonly set?: StateSet;
  readonly count: number;
  /**
   * Present if the model has a fault that lies beyond the horizon. It gives the states from which
   * so many steps are known not to meet it; the values of the others mean nothing.
   */
  readonly coveredWith?: (stepsLeft: number) => FlatGraph;
}

/** What a policy keeps of a model's actions, so that it can tell a combination's choices. */
export function declaredActionsOf(actions: readonly ActionSchema[]): ActionSchema[] | undefined {
  if (!actions.some(({ choices }) => choices?.length)) return undefined;
  return actions.map(({ name, choices, defaults }) =>
    choices?.length
      ? {
          name,
          choices: choices.map(({ name, values }) => ({ name, values })),
          ...(defaults && { defaults }),
        }
      : { name },
  );
}

/** For that many steps left; by default for the whole horizon. */
export function stageOf({ stages, horizon }: PolicyData, stepsLeft?: number): Stage {
  checkStepsLeft(horizon, stepsLeft);
  return stages[Math.min(stepsLeft ?? Infinity, stages.length) - 1];
}

export function checkStepsLeft(horizon: number | undefined, stepsLeft: number | undefined): void {
  if (stepsLeft === undefined) return;
  if (!Number.isInteger(stepsLeft) || stepsLeft < 1 || stepsLeft > (horizon ?? Infinity)) {
    const range = horizon === undefined ? 'of at least 1' : `from 1 to the horizon, ${horizon}`;
    throw new QueryError(`The steps left must be a whole number ${range}, not ${stepsLeft}.`);
  }
}

/** The states that a stage holds for. Absent if it is all of them. */
export function statesOf({ planned }: PolicyData, { covered }: Decisions): StateSet | undefined {
  return covered ?? planned;
}

/** Gives each stage its `covered`. The last one is repeated, to this many stages. */
export function withCoverage(
  stages: readonly Stage[],
  count: number,
  coveredWith: Reach['coveredWith'],
): Stage[] {
  if (!coveredWith) return [...stages];
  const all: Stage[] = [];
  for (let at = 0; at < count; at++) {
    const covered = coveredWith(at + 1);
    const repeats = at >= stages.length && covered === all[at - 1].covered;
    all.push(repeats ? all[at - 1] : { ...stages[Math.min(at, stages.length - 1)], covered });
  }
  return all;
}
