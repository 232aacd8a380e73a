import { kindOf, type Variable } from '../../model/variable.js';
import { counted, formatCount } from '../../support/numbers.js';
import { roundStride, zeroAt } from '../chart/runs.js';
import type { Cell, PlotSource, Point } from './plot-source.js';

/** More than this many along an axis would be under two pixels each. */
const MOST_PER_AXIS = 320;
const MOST_ON_A_LINE = 1001;
const MOST_NAMED = 40;

/** Which dimensions vary: x, and perhaps y. The others are as in `point`. */
export interface View {
  readonly axes: readonly number[];
  readonly point: Point;
}

export interface SliceAxis {
  readonly dimension: number;
  readonly variable: Variable;
  /** Of the values that are shown, in their order. */
  readonly indices: readonly number[];
}

/** A policy's answers along one or two axes. */
export interface Slice {
  readonly x: SliceAxis;
  readonly y?: SliceAxis;
  /** One for each value of y, or just one. */
  readonly rows: readonly (readonly Cell[])[];
  /** Where the other dimensions were fixed, as `a=1, b=2`; empty if there are none. */
  readonly fixed: string;
}

/** @param most The most values to show of each axis. */
export function sliceOf(
  source: PlotSource,
  { axes, point }: View,
  most: readonly number[] = mostValues(source, axes),
): Slice {
  const { dimensions } = source;
  const [x, y] = axes.map((dimension, at): SliceAxis => {
    const variable = dimensions[dimension];
    return { dimension, variable, indices: spacedIndices(variable, most[at]) };
  });
  const moving = [...point];
  const row = (): Cell[] =>
    x.indices.map((index) => {
      moving[x.dimension] = index;
      return source.at(moving);
    });
  const rows = y?.indices.map((index) => {
    moving[y.dimension] = index;
    return row();
  });
  const fixed = dimensions.flatMap(({ name, values }, at) =>
    axes.includes(at) || values.length === 1 ? [] : `${name}=${values[point[at]]}`,
  );
  const more = fixed.length > MOST_NAMED ? ` and ${fixed.length - MOST_NAMED} more` : '';
  return { x, y, rows: rows ?? [row()], fixed: fixed.slice(0, MOST_NAMED).join(', ') + more };
}

/** About so many of a variable's values, evenly spaced, and with both ends. Numbers rise. */
export function spacedIndices(variable: Variable, most: number): number[] {
  const all = [...variable.values.keys()];
  const numbers = variable.values as readonly number[];
  if (kindOf(variable) === 'number') all.sort((a, b) => numbers[a] - numbers[b]);
  const stride = roundStride((all.length - 1) / (most - 1));
  const offset = zeroAt(variable.values, stride);
  return all.filter((_, at) => at % stride === offset || at === 0 || at === all.length - 1);
}

/** A sentence for each axis that was thinned out. */
export function thinningNotes({ x, y }: Slice): string[] {
  return (y ? [x, y] : [x])
    .filter(({ variable, indices }) => indices.length < variable.values.length)
    .map(
      ({ variable: { name, values }, indices }) =>
        `Only ${formatCount(indices.length)} of the ${counted(values.length, 'value')} of ${name} are shown.`,
    );
}

/** A narrow axis leaves more cells for the other. */
function mostValues({ dimensions, mostCells }: PlotSource, axes: readonly number[]): number[] {
  if (axes.length === 1) return [Math.min(mostCells, MOST_ON_A_LINE)];
  const side = Math.floor(Math.sqrt(mostCells));
  return [axes[1], axes[0]].map((other) =>
    Math.min(
      MOST_PER_AXIS,
      Math.floor(mostCells / Math.min(dimensions[other].values.length, side)),
    ),
  );
}
