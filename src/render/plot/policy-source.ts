import type { Variable } from '../../model/variable.js';
import { forEachMember } from '../../policy/members.js';
import type { Policy } from '../../policy/policy.js';
import { ModelError } from '../../support/errors.js';
import { type Meter, UNMETERED } from '../../support/meter.js';
import { type Cell, MOST_CELLS, type PlotSource, type Point } from './plot-source.js';

/** A policy that is not exact searches for each answer. */
const MOST_SEARCHED_CELLS = 1000;
const SEARCH_WORK = 10_000;
/** A question takes time by the variable. */
const MOST_VALUES_READ = 1e6;

/** The variables, and with a horizon the step. */
export function dimensionsOf(
  variables: readonly Variable[],
  horizon?: number,
): readonly Variable[] {
  if (horizon === undefined) return variables;
  let name = 'step';
  while (variables.some((variable) => variable.name === name)) name = `time ${name}`;
  return [...variables, { name, values: Array.from({ length: horizon }, (_, step) => step) }];
}

export function sourceOf(policy: Policy, meter: Meter = UNMETERED): PlotSource {
  const { variables, horizon, space, data } = policy;
  const isExact = policy.kind === 'exact';
  const at = (point: Point): Cell => {
    meter.spend(isExact ? point.length : SEARCH_WORK);
    const state = space.decode(point);
    const stepsLeft = horizon && horizon - point[variables.length];
    if (!policy.covers(state, stepsLeft)) return data.lost?.at(point) ? 'lost' : 'unplanned';
    try {
      return { actions: policy.actions(state, stepsLeft), value: policy.value(state, stepsLeft) };
    } catch (error) {
      // Such a policy reads its model, which need not be valid in a state that cannot be reached.
      if (!isExact && error instanceof ModelError) return 'unplanned';
      throw error;
    }
  };
  return {
    dimensions: dimensionsOf(variables, horizon),
    hasTime: horizon !== undefined,
    declaredActions: data.declaredActions,
    hasBias: policy.objective === 'average',
    mostCells: Math.min(
      isExact ? MOST_CELLS : MOST_SEARCHED_CELLS,
      Math.ceil(MOST_VALUES_READ / variables.length),
    ),
    at,
  };
}

/** The state at the first step. The default is the first state that was planned. */
export function pointOf({ horizon, space, data }: Policy, state?: ArrayLike<number>): number[] {
  let point = Array.from(state ?? space.sizes.map(() => 0));
  if (!state && data.planned) {
    forEachMember(space.sizes, data.planned, (member) => {
      point = [...member];
      return false;
    });
  }
  return horizon === undefined ? point : [...point, 0];
}
