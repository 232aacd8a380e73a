import type { SweepRow, Variations } from '../analysis/sweep/sweep.js';
import type { Axis, Chart, Gap, Series } from './chart/chart.js';
import { hasGains, shownValue } from './sweep-table.js';

/** More lines than this cannot be told apart by colour. */
const MOST_LINES = 8;
const INVALID: Gap = { label: 'not valid', fill: 'crossed' };
const UNFINISHED: Gap = { label: 'not converged', fill: 'hatched' };
const UNCOMPARED: Gap = { label: 'nothing to compare with', fill: 'solid' };

/**
 * The value at the start over the first parameter, with a line for each value of the others, or a
 * heat map if those are many. For a model without a start, it shows the states that changed.
 */
export function sweepChart(
  variations: Variations,
  rows: readonly SweepRow[],
  name?: string,
): Chart {
  const [[first, values], ...others] = Object.entries(variations);
  const x: Axis = { label: first, values: values.map(shownValue) };
  const labels = others.reduce(
    (all, [other, list]) =>
      all.flatMap((some) => list.map((value) => [...some, `${other}=${shownValue(value)}`])),
    [[]] as string[][],
  );
  const hasStart = rows.some(({ initial }) => initial) || !rows.some(({ converged }) => converged);
  const figure = hasGains(rows) ? 'gain per step' : 'value at the start';
  const label = hasStart ? figure : 'states that changed their action';
  const title = name ? `${name}: ${label}` : label[0].toUpperCase() + label.slice(1);
  const cellOf = (row?: SweepRow): number | Gap => {
    if (!row?.converged) return row?.error ? INVALID : UNFINISHED;
    return (hasStart ? (row.initial?.gain ?? row.initial?.value) : row.changedStates) ?? UNCOMPARED;
  };
  const grid = labels.map((_, line) =>
    values.map((_, at) => cellOf(rows[at * labels.length + line])),
  );

  if (labels.length > MOST_LINES) {
    const y =
      others.length === 1
        ? { label: others[0][0], values: others[0][1].map(shownValue) }
        : { label: '', values: labels.map((parts) => parts.join(', ')) };
    const cells = grid.map((line) =>
      line.map((it) => (typeof it === 'number' ? { value: it } : it)),
    );
    return { kind: 'heat-map', title, x, y, rows: cells, scaleLabel: label };
  }
  const lines = grid.map((line, at) => ({
    label: labels[at].join(', ') || undefined,
    heights: line.map((cell) => (typeof cell === 'number' ? cell : undefined)),
  }));
  const gaps = values.map((_, at) =>
    grid.some((line) => typeof line[at] === 'number') ? undefined : (grid[0][at] as Gap),
  );
  const split = hasStart && others.length === 0 ? byAction(lines[0], rows) : undefined;
  const notes = split && ['The colour is the action at the start.'];
  return { kind: 'line', title, notes, x, y: { label }, series: split ?? lines, gaps };
}

/** A line for each action at the start. Undefined if they are too many, or some row has none. */
function byAction({ heights }: Series, rows: readonly SweepRow[]): Series[] | undefined {
  const actionAt = (at: number): string | undefined => rows[at]?.initial?.actions[0];
  const drawn = [...heights.keys()].filter((at) => heights[at] !== undefined);
  const actions = [...new Set(drawn.map(actionAt))];
  if (actions.length === 0 || actions.length > MOST_LINES || actions.includes(undefined))
    return undefined;
  return actions.map((label) => ({
    label,
    heights: heights.map((height, at) => (actionAt(at) === label ? height : undefined)),
  }));
}
