import { StateSpace } from '../../model/state-space.js';
import type { Variable } from '../../model/variable.js';
import { type PlotOptions, requestOf } from '../../render/plot/policy-plot.js';
import { dimensionsOf } from '../../render/plot/policy-source.js';
import { OptionError } from '../../support/errors.js';
import { parseAssignments, parseNames } from './state-flag.js';

export interface PlotFlags {
  readonly plot?: string;
  readonly valuePlot?: string;
  readonly axes?: string;
  readonly at?: string;
}

/** Reads and checks `--axes` and `--at`, so that a slip shows before the long work. */
export function plotOptionsOf(
  flags: PlotFlags,
  variables: readonly Variable[],
  horizon?: number,
): PlotOptions {
  if (!flags.plot && !flags.valuePlot)
    throw new OptionError('--axes and --at are for a plot. Add --plot or --value-plot.');
  const dimensions = dimensionsOf(variables, horizon);
  const space = new StateSpace(dimensions);
  const axes = flags.axes === undefined ? undefined : parseNames(flags.axes, space);
  if (axes && ![1, 2].includes(axes.length))
    throw new OptionError(`--axes takes one or two variables, as in x,y, not "${flags.axes}".`);
  const options = { axes, at: parseAssignments(flags.at ?? '', space) };
  requestOf(dimensions, options);
  return options;
}
