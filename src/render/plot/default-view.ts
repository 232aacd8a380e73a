import type { Policy } from '../../policy/policy.js';
import type { Meter } from '../../support/meter.js';
import { axesAmong, decidingDimensions, isWide, suitsPlot } from './choose-axes.js';
import type { PlotSource } from './plot-source.js';
import { pointOf, sourceOf } from './policy-source.js';
import type { View } from './slice.js';

export interface DefaultView extends View {
  readonly source: PlotSource;
  /** Whether the action was not seen to depend on any other variable of the state. */
  readonly isWhole: boolean;
}

/** The plot to show unasked, through the given state. Undefined for a policy that a tree suits better. */
export function defaultView(
  policy: Policy,
  state?: ArrayLike<number>,
  meter?: Meter,
): DefaultView | undefined {
  if (!policy.variables.some(isWide)) return undefined;
  const source = sourceOf(policy, meter);
  const point = pointOf(policy, state);
  const all = [...source.dimensions.keys()];
  const deciding = decidingDimensions(source, point, all);
  if (!suitsPlot(source, deciding)) return undefined;
  const isWhole = deciding.slice(2).every((dimension) => dimension >= policy.variables.length);
  return { source, point, axes: axesAmong(source, deciding, all), isWhole };
}
