// What a chart shows, as plain data. Every name in it is drawn as text.
import type { Value } from '../../model/variable.js';

export type Chart = HeatMap | LineChart;

export interface Axis {
  readonly label: string;
  readonly values: readonly Value[];
}

/** Why a place has nothing to show, and how it is filled instead. */
export interface Gap {
  readonly label: string;
  readonly fill: 'solid' | 'hatched' | 'crossed';
}

interface Captioned {
  readonly title: string;
  /** Sentences below the chart. */
  readonly notes?: readonly string[];
  /** A place to point out: an index into the values of each axis. */
  readonly cursor?: readonly number[];
}

export interface HeatMap extends Captioned {
  readonly kind: 'heat-map';
  readonly x: Axis;
  /** Its first value is at the bottom, unless it runs downward. */
  readonly y: Axis & { readonly isDownward?: boolean };
  /** A row for each value of `y`, with a cell for each value of `x`. */
  readonly rows: readonly (readonly (HeatCell | Gap)[])[];
  /** What the cells' numbers measure. */
  readonly scaleLabel?: string;
  /** What a cell's dot means. */
  readonly dotLabel?: string;
  /** Whether to draw a line between cells that differ. */
  readonly hasContours?: boolean;
}

export interface HeatCell {
  /** A number gets its colour from an ordered scale, and each name a colour of its own. */
  readonly value: number | string;
  /** Written in the cell if there is room. The default is the value. */
  readonly text?: string;
  readonly hasDot?: boolean;
}

export interface LineChart extends Captioned {
  readonly kind: 'line';
  readonly x: Axis;
  /** With `names`, a height is an index into them. */
  readonly y: { readonly label: string; readonly names?: readonly string[] };
  readonly series: readonly Series[];
  /** Whether a line keeps its height until halfway to the next point. */
  readonly isStepped?: boolean;
  /** By index into the values of `x`. */
  readonly gaps?: readonly (Gap | undefined)[];
  /** Further points, as rings. */
  readonly rings?: {
    readonly label: string;
    readonly points: readonly (readonly [index: number, height: number])[];
  };
}

export interface Series {
  /** Only one with a label is in the legend. */
  readonly label?: string;
  /** One for each value of `x`. The line breaks where there is none. */
  readonly heights: readonly (number | undefined)[];
}

export function isGap(cell: object): cell is Gap {
  return 'fill' in cell;
}
