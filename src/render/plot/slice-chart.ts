import type { Axis, Chart, Gap, HeatCell, LineChart } from '../chart/chart.js';
import { type ActionScale, actionScale } from './action-scale.js';
import { runsDownward } from './choose-axes.js';
import type { Answer, Cell, PlotSource } from './plot-source.js';
import { type Slice, type SliceAxis, thinningNotes } from './slice.js';

export const GAPS = {
  terminal: { label: 'terminal', fill: 'solid' },
  unplanned: { label: 'not planned', fill: 'hatched' },
  lost: { label: 'worth minus infinity', fill: 'crossed' },
} as const satisfies Record<string, Gap>;
const UNKNOWN_VALUE: Gap = { label: 'left out', fill: 'solid' };
/** Where very many actions are tied, rings would fill the chart. */
const MOST_RINGS = 5000;

export interface Subject {
  readonly of: 'policy' | 'value';
  /** The model's. */
  readonly name?: string;
  readonly notes?: readonly string[];
}

/** A heat map for two axes, and a line for one. */
export function sliceChart(
  source: PlotSource,
  slice: Slice,
  { of, name, notes = [] }: Subject,
): Chart {
  const worth = source.hasBias ? 'bias' : 'value';
  const subject = of === 'policy' ? of : worth;
  const title = name ? `${name}: ${subject}` : subject[0].toUpperCase() + subject.slice(1);
  const common = {
    title,
    notes: [...(slice.fixed ? [`At ${slice.fixed}.`] : []), ...thinningNotes(slice), ...notes],
    x: axisOf(slice.x),
  };
  const { y, rows } = slice;
  if (!y) {
    const line =
      of === 'value'
        ? valueLine(rows[0], worth)
        : actionLine(rows[0], actionScale(slice, source.declaredActions));
    return { kind: 'line', ...common, ...line };
  }
  const map = { ...common, y: { ...axisOf(y), isDownward: runsDownward(y.variable) } };
  if (of === 'value') {
    return {
      kind: 'heat-map',
      ...map,
      rows: rows.map((row) => row.map(valueCell)),
      scaleLabel: worth,
      dotLabel: GAPS.terminal.label,
    };
  }
  const scale = actionScale(slice, source.declaredActions);
  return {
    kind: 'heat-map',
    ...map,
    rows: rows.map((row) => row.map((cell) => gapOf(cell) ?? actionCell(cell as Answer, scale))),
    scaleLabel: scale.label,
    dotLabel: 'tied with other actions',
    hasContours: true,
  };
}

/** Why the cell has no action, if it has none. */
export function gapOf(cell: Cell): Gap | undefined {
  if (typeof cell === 'string') return GAPS[cell];
  return cell.actions.length === 0 ? GAPS.terminal : undefined;
}

function axisOf({ variable, indices }: SliceAxis): Axis {
  return { label: variable.name, values: indices.map((index) => variable.values[index]) };
}

function actionCell({ actions }: Answer, { choiceOf }: ActionScale): HeatCell {
  const choice = choiceOf(actions[0]);
  return {
    value: typeof choice === 'number' ? choice : actions[0],
    text: String(choice ?? actions[0]),
    hasDot: actions.length > 1,
  };
}

function valueCell(cell: Cell): HeatCell | Gap {
  if (typeof cell === 'string') return GAPS[cell];
  if (cell.value === undefined) return UNKNOWN_VALUE;
  return { value: cell.value, hasDot: cell.actions.length === 0 };
}

type Line = Omit<LineChart, 'kind' | 'title' | 'x'>;

function valueLine(cells: readonly Cell[], label: string): Line {
  const heights = cells.map((cell) => (typeof cell === 'object' ? cell.value : undefined));
  return {
    y: { label },
    series: [{ heights }],
    gaps: cells.map((cell, at) =>
      heights[at] === undefined ? (valueCell(cell) as Gap) : undefined,
    ),
    rings: {
      label: GAPS.terminal.label,
      points: heights.flatMap((height, at) =>
        height !== undefined && gapOf(cells[at]) ? [[at, height] as const] : [],
      ),
    },
  };
}

function actionLine(cells: readonly Cell[], { label, names, choiceOf }: ActionScale): Line {
  const isNumber = (name: string): boolean => typeof choiceOf(name) === 'number';
  const isNumeric = names.length > 0 && names.every(isNumber);
  const ordered = [
    ...names.filter((name) => !isNumber(name)),
    ...names.filter(isNumber).sort((a, b) => Number(choiceOf(a)) - Number(choiceOf(b))),
  ];
  const heights = new Map(
    ordered.map((name, at) => [name, isNumeric ? Number(choiceOf(name)) : at]),
  );
  const lists = cells.map((cell) => (typeof cell === 'object' ? cell.actions : []));
  const count = lists.reduce((sum, actions) => sum + Math.max(actions.length - 1, 0), 0);
  const most = count > MOST_RINGS ? Math.ceil(MOST_RINGS / cells.length) : Infinity;
  return {
    y: isNumeric ? { label: label! } : { label: 'action', names: ordered },
    series: [{ heights: lists.map(([first]) => heights.get(first)) }],
    isStepped: true,
    gaps: cells.map(gapOf),
    rings: {
      label: most < Infinity ? `equally good (up to ${most} each)` : 'equally good',
      points: lists.flatMap((actions, at) =>
        actions.slice(1, 1 + most).map((name) => [at, heights.get(name)!] as const),
      ),
    },
  };
}
