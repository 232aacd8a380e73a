import { dot, lineY } from '@observablehq/plot';
import type { ConvergencePoint } from '../page-data.js';
import { chartCard, countingAxis } from './chart-card.js';
import { element } from './dom.js';
import { rounded, roundedUp } from '../../../support/numbers.js';

const MOST_DOTS = 60;
const SERIES = [
  {
    of: 'residual',
    name: 'Largest change of a value',
    colour: 'var(--accent)',
    write: (value: number) => rounded(value, 2),
  },
  { of: 'errorBound', name: 'Proven error bound', colour: 'var(--second)', write: roundedUp },
] as const;

export function convergenceChart(points: readonly ConvergencePoint[]): HTMLElement {
  const last = points.at(-1);
  if (!last) return element('p', 'note', 'No backup was completed.');
  const series = SERIES.filter(({ of }) => last[of] !== null);
  const keys = series.map(({ of, name, colour, write }) => ({
    colour,
    text: `${name}: ${write(last[of]!)} at the end`,
  }));
  // A logarithmic scale has no place for zero.
  const isLogarithmic = points.some(({ residual }) => residual! > 0);
  const marks = series.flatMap(({ of, colour }) => {
    const shown = points.filter((point) => point[of] !== null && (point[of] > 0 || !isLogarithmic));
    return [
      lineY(shown, { x: 'backup', y: of, stroke: colour, strokeWidth: 2, tip: of === 'residual' }),
      points.length <= MOST_DOTS ? dot(shown, { x: 'backup', y: of, fill: colour }) : null,
    ];
  });
  return chartCard('After each backup', keys, {
    height: 260,
    marginLeft: 48,
    x: { ...countingAxis('backup', 1, last.backup), domain: [1, last.backup], inset: 6 },
    y: {
      type: isLogarithmic ? 'log' : 'linear',
      label: null,
      grid: true,
      nice: true,
      ticks: 6,
      tickFormat: (value: number) =>
        /^[1.0]+(e|$)/.test(rounded(value, 2)) ? rounded(value, 2) : '',
    },
    marks,
  });
}
