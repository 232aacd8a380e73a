// What a plot needs to know of a policy. A `Policy` supplies it, and so does a report's page.
import type { ActionSchema } from '../../model/decision.js';
import type { Variable } from '../../model/variable.js';

/** A value index for each dimension. */
export type Point = readonly number[];

export interface Answer {
  /** The optimal actions; none in a terminal state. */
  readonly actions: readonly string[];
  readonly value?: number;
}

/** A lost state is worth minus infinity. */
export type Cell = Answer | 'unplanned' | 'lost';

export interface PlotSource {
  /** The state's variables, and after them the time, if there is a horizon. */
  readonly dimensions: readonly Variable[];
  readonly hasTime: boolean;
  readonly declaredActions?: readonly ActionSchema[];
  /** The values are biases, as for the average objective. */
  readonly hasBias: boolean;
  /** How many points one plot may ask about. */
  readonly mostCells: number;
  at(point: Point): Cell;
}

export const MOST_CELLS = 50_000;
