import type { Variable } from '../../../model/variable.js';
import { MOST_CELLS, type PlotSource } from '../../plot/plot-source.js';
import type { PackedPolicy, PagePlot } from '../page-data.js';
import { fewestSteps } from '../stages.js';
import type { Adviser } from './adviser.js';

/** Its time is the steps left, as in the form. */
export function packedSource(
  variables: readonly Variable[],
  policy: PackedPolicy,
  { declaredActions }: PagePlot,
  adviser: Adviser,
): PlotSource {
  const { horizon } = policy;
  const fewest = fewestSteps(policy);
  const time = horizon && {
    name: 'steps left',
    values: Array.from({ length: horizon - fewest + 1 }, (_, at) => fewest + at),
  };
  return {
    dimensions: time ? [...variables, time] : variables,
    hasTime: Boolean(time),
    declaredActions,
    hasBias: policy.gain !== undefined,
    mostCells: MOST_CELLS,
    at(point) {
      const found = adviser.lookUp(point, horizon && fewest + point[variables.length]);
      if (!found) return adviser.isLost(point) ? 'lost' : 'unplanned';
      return { actions: found.best.map((action) => policy.actions[action]), value: found.value };
    },
  };
}
