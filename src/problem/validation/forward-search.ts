// Goes forward from the start, a step at a time, to see whether a fault can happen.
import type { FlatGraph } from '../../graph/flat-graph.js';
import { type ModelParts, stepReader } from '../../model/parts.js';
import type { ModelError } from '../../support/errors.js';

/** The states that can be reached in some number of steps, from 0 up. */
export interface Frontier {
  /** The faults of the present states if the horizon ends in them, and broken invariants. */
  faultsOnArrival(isEnd: boolean): ModelError[];
  /** The faults of taking one more step. */
  faultsOnLeaving(step: number): ModelError[];
  /**
   * Moves on from the states without a fault. False if no state is left to look at.
   * @param isTimed Whether a state that was met at another step counts as new.
   */
  advance(step: number, isTimed: boolean): boolean;
  /** All states so far; or if `advance` is timed, those of the present step. */
  reached(): FlatGraph;
}

export interface Course {
  /** Those within the horizon. */
  readonly faults: ModelError[];
  /** The longest horizon that was found to have no fault. */
  safeSteps: number;
  /** Whether it has seen every state that any number of steps can reach. */
  isClosed: boolean;
  /** If asked for: `Frontier.reached` by the number of steps, up to where that stops changing. */
  readonly layers: FlatGraph[];
}

export interface SearchOptions {
  readonly horizon: number;
  /** To look this far, if no fault comes first. */
  readonly steps?: number;
  readonly keepsLayers?: boolean;
  /** Whether to look for more faults after the first. */
  readonly findsAll?: boolean;
}

export function emptyCourse(): Course {
  return { faults: [], safeSteps: 0, isClosed: false, layers: [] };
}

/** @param course Keeps what has been found, also if a meter stops the search. */
export function searchForward(
  parts: ModelParts,
  frontier: Frontier,
  { horizon, steps = horizon, keepsLayers, findsAll }: SearchOptions,
  course: Course = emptyCourse(),
): Course {
  const isTimed = stepReader(parts) !== undefined;
  const endsAt = (faults: readonly ModelError[], isWithin: boolean): boolean => {
    if (isWithin) for (const fault of faults) course.faults.push(fault);
    return faults.length > 0 && !(isWithin && findsAll);
  };
  for (let step = 0; ; step++) {
    // Where nothing reads the step, the horizon can end in any state that was reached before.
    if (endsAt(frontier.faultsOnArrival(!isTimed || step === horizon), step <= horizon)) break;
    course.safeSteps = step;
    if (step === steps) break;
    if (keepsLayers) course.layers.push(frontier.reached());
    if (endsAt(frontier.faultsOnLeaving(isTimed ? step : 0), step < horizon)) break;
    if (frontier.advance(isTimed ? step : 0, isTimed)) continue;
    course.safeSteps = steps;
    course.isClosed = !isTimed;
    if (keepsLayers && isTimed) course.layers.push(frontier.reached());
    break;
  }
  return course;
}
